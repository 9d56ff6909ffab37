using System.Text;

namespace Tickwarden
{
    internal enum FrameType : byte
    {
        Text = 0,
        Full = 1,
        Delta = 2,
        Update = 3,
    }

    /// <summary>What a client sends, apart from updates.</summary>
    internal static class Frames
    {
        public const int LengthBytes = 4;

        /// <summary>The server ends a session over a frame that is longer.</summary>
        public const int MaxOutgoingBytes = 256 * 1024;

        /// <summary>The only line. All that follows it is frames.</summary>
        public static byte[] Hello() =>
            Encoding.UTF8.GetBytes(Envelope("hello", "{\"version\":1,\"encoding\":\"binary\"}", null) + "\n");

        public static byte[] Request(string name, string arg, long? reference) =>
            Text(Envelope(name, arg, reference));

        public static byte[] Text(string json)
        {
            var frame = new ByteWriter();
            frame.BeginFrame(FrameType.Text);
            frame.Text(json);
            frame.EndFrame();
            return frame.ToArray();
        }

        private static string Envelope(string name, string arg, long? reference)
        {
            var envelope = new JsonObject { ["request"] = name, ["arg"] = arg };
            if (reference != null) envelope["ref"] = reference;
            return Json.Write(envelope);
        }
    }
}
