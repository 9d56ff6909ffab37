using System;
using System.Text;

namespace Tickwarden
{
    /// <summary>Writes one frame after another into the same buffer.</summary>
    internal sealed class ByteWriter
    {
        private byte[] _bytes = new byte[256];

        public byte[] Bytes => _bytes;

        public int Count { get; private set; }

        public void BeginFrame(FrameType type)
        {
            Count = Frames.LengthBytes;
            Byte((byte)type);
        }

        public void EndFrame()
        {
            var length = Count - Frames.LengthBytes;
            for (var i = 0; i < Frames.LengthBytes; i++) _bytes[i] = (byte)(length >> (8 * i));
        }

        public void Byte(byte value)
        {
            Reserve(1);
            _bytes[Count++] = value;
        }

        public void Varint(long value)
        {
            for (; value >= 0x80; value >>= 7) Byte((byte)(value | 0x80));
            Byte((byte)value);
        }

        public void Signed(long value) => Varint((value << 1) ^ (value >> 63));

        public void Float64(double value)
        {
            var bits = BitConverter.DoubleToInt64Bits(value);
            for (var shift = 0; shift < 64; shift += 8) Byte((byte)(bits >> shift));
        }

        public void Raw(byte[] bytes)
        {
            foreach (var value in bytes) Byte(value);
        }

        public void String(string text)
        {
            Varint(Encoding.UTF8.GetByteCount(text));
            Text(text);
        }

        public void Text(string text)
        {
            Reserve(Encoding.UTF8.GetByteCount(text));
            Count += Encoding.UTF8.GetBytes(text, 0, text.Length, _bytes, Count);
        }

        public byte[] ToArray()
        {
            var copy = new byte[Count];
            Buffer.BlockCopy(_bytes, 0, copy, 0, Count);
            return copy;
        }

        private void Reserve(int more)
        {
            if (Count + more > _bytes.Length) Array.Resize(ref _bytes, 2 * (Count + more));
        }
    }
}
