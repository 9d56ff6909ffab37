#if !UNITY_WEBGL || UNITY_EDITOR
using System;
using System.Net.WebSockets;
using System.Threading;

namespace Tickwarden
{
    /// <summary>WebSocket outside a browser, to the server's <c>HTTP_PORT</c>.</summary>
    public sealed class WebSocketTransport : ITransport
    {
        private readonly Uri _url;

        /// <summary>Takes a <c>ws://</c> or <c>wss://</c> URL.</summary>
        public WebSocketTransport(Uri url)
        {
            _url = url;
        }

        /// <inheritdoc/>
        public IConnection Connect(int maxUnreadBytes) =>
            new ThreadedConnection(new Pipe(_url), maxUnreadBytes);

        private sealed class Pipe : IPipe
        {
            private readonly ClientWebSocket _socket = new ClientWebSocket();
            private readonly Uri _url;

            public Pipe(Uri url)
            {
                _url = url;
            }

            public void Open() => _socket.ConnectAsync(_url, CancellationToken.None).Wait();

            public int Read(byte[] buffer)
            {
                while (true)
                {
                    var part = _socket.ReceiveAsync(new ArraySegment<byte>(buffer), CancellationToken.None).Result;
                    if (part.MessageType == WebSocketMessageType.Close) return 0;
                    if (part.Count > 0) return part.Count;
                }
            }

            public void Write(byte[] bytes, int count)
            {
                var message = new ArraySegment<byte>(bytes, 0, count);
                _socket.SendAsync(message, WebSocketMessageType.Binary, true, CancellationToken.None).Wait();
            }

            public void Dispose() => _socket.Dispose();
        }
    }
}
#endif
