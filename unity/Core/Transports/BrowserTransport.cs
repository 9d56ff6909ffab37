#if UNITY_WEBGL && !UNITY_EDITOR
using System;
using System.Runtime.InteropServices;

namespace Tickwarden
{
    /// <summary>The browser's WebSocket, through Tickwarden.jslib.</summary>
    internal sealed class BrowserTransport : ITransport
    {
        private readonly Uri _url;

        public BrowserTransport(Uri url)
        {
            _url = url;
        }

        public IConnection Connect(int maxUnreadBytes) =>
            new Connection(TickwardenOpen(_url.AbsoluteUri, maxUnreadBytes));

        [DllImport("__Internal")]
        private static extern int TickwardenOpen(string url, int maxUnreadBytes);

        [DllImport("__Internal")]
        private static extern int TickwardenEnding(int id);

        [DllImport("__Internal")]
        private static extern double TickwardenSilentFor(int id);

        [DllImport("__Internal")]
        private static extern void TickwardenSend(int id, byte[] bytes, int count);

        [DllImport("__Internal")]
        private static extern int TickwardenReceive(int id, byte[] buffer, int offset, int count);

        [DllImport("__Internal")]
        private static extern void TickwardenKeepAlive(int id, byte[] frame, int count, int interval);

        [DllImport("__Internal")]
        private static extern void TickwardenClose(int id);

        private sealed class Connection : IConnection
        {
            // What TickwardenEnding returns, besides a WebSocket close code.
            private const int NotEnded = 0;
            private const int FellBehind = 1;
            private const int Refused = 2;
            private const int Stalled = 3;

            private readonly int _id;

            public Connection(int id)
            {
                _id = id;
            }

            public Disconnection Ending
            {
                get
                {
                    var code = TickwardenEnding(_id);
                    switch (code)
                    {
                        case NotEnded: return null;
                        case FellBehind: return Disconnection.FellBehind();
                        case Refused: return Disconnection.Lost("The browser refused. An https page needs wss://");
                        case Stalled: return Disconnection.Lost("The network does not take what is sent");
                        default: return Disconnection.Lost($"The WebSocket closed with code {code}");
                    }
                }
            }

            public double SilentFor => TickwardenSilentFor(_id);

            public void Send(byte[] bytes, int count) => TickwardenSend(_id, bytes, count);

            public int Receive(byte[] buffer, int offset, int count) =>
                TickwardenReceive(_id, buffer, offset, count);

            public void KeepAlive(byte[] frame, int interval) =>
                TickwardenKeepAlive(_id, frame, frame.Length, interval);

            public void Dispose() => TickwardenClose(_id);
        }
    }
}
#endif
