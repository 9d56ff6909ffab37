#if !UNITY_WEBGL || UNITY_EDITOR
using System;
using System.IO;
using System.Net;
using System.Net.Sockets;

namespace Tickwarden
{
    /// <summary>A TCP socket, perhaps with TLS on top.</summary>
    internal sealed class SocketPipe : IPipe
    {
        private readonly string _host;
        private readonly int _port;
        private readonly Func<Stream, Stream> _secure;
        private readonly object _gate = new object();
        private Socket _socket;
        private Stream _stream;
        private bool _isDisposed;

        public SocketPipe(string host, int port, Func<Stream, Stream> secure)
        {
            _host = host;
            _port = port;
            _secure = secure;
        }

        public void Open()
        {
            // A name may have addresses of both families, of which only one leads to the server.
            var failure = new SocketException((int)SocketError.HostNotFound);
            foreach (var address in Dns.GetHostAddresses(_host))
            {
                try
                {
                    var socket = Replace(address.AddressFamily);
                    socket.Connect(address, _port);
                    _stream = _secure(new NetworkStream(socket));
                    return;
                }
                catch (SocketException error)
                {
                    failure = error;
                }
            }
            throw failure;
        }

        public int Read(byte[] buffer) => _stream.Read(buffer, 0, buffer.Length);

        public void Write(byte[] bytes, int count) => _stream.Write(bytes, 0, count);

        public void Dispose()
        {
            lock (_gate)
            {
                _isDisposed = true;
                _socket?.Close();
            }
        }

        private Socket Replace(AddressFamily family)
        {
            lock (_gate)
            {
                if (_isDisposed) throw new ObjectDisposedException(nameof(SocketPipe));
                _socket?.Close();
                return _socket = new Socket(family, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            }
        }
    }
}
#endif
