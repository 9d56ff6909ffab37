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
        /// <summary>How many milliseconds an address has to answer, if there is another to try.</summary>
        private const int TurnPerAddress = 4000;

        private readonly Func<IPAddress[]> _resolve;
        private readonly int _port;
        private readonly Func<Stream, Stream> _secure;
        private readonly object _gate = new object();
        private Socket _socket;
        private Stream _stream;
        private bool _isDisposed;

        public SocketPipe(string host, int port, Func<Stream, Stream> secure)
            : this(() => Dns.GetHostAddresses(host), port, secure)
        {
        }

        public SocketPipe(Func<IPAddress[]> resolve, int port, Func<Stream, Stream> secure)
        {
            _resolve = resolve;
            _port = port;
            _secure = secure;
        }

        public void Open()
        {
            // A name may have addresses of both families, of which only one leads to the server.
            var failure = new SocketException((int)SocketError.HostNotFound);
            var addresses = _resolve();
            for (var i = 0; i < addresses.Length; i++)
            {
                try
                {
                    var socket = Replace(addresses[i].AddressFamily);
                    if (i == addresses.Length - 1) socket.Connect(addresses[i], _port);
                    else ConnectInTurn(socket, addresses[i]);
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

        /// <summary>The system would wait for a silent address longer than the client waits in all.</summary>
        private void ConnectInTurn(Socket socket, IPAddress address)
        {
            var attempt = socket.BeginConnect(address, _port, null, null);
            if (!attempt.AsyncWaitHandle.WaitOne(TurnPerAddress)) throw new SocketException((int)SocketError.TimedOut);
            socket.EndConnect(attempt);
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
