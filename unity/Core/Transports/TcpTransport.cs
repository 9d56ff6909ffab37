#if !UNITY_WEBGL || UNITY_EDITOR
namespace Tickwarden
{
    /// <summary>Plain TCP, to the server's <c>PORT</c>.</summary>
    public sealed class TcpTransport : ITransport
    {
        private readonly string _host;
        private readonly int _port;

        /// <summary>Takes a name or an address, and a port.</summary>
        public TcpTransport(string host, int port)
        {
            _host = host;
            _port = port;
        }

        /// <inheritdoc/>
        public IConnection Connect(int maxUnreadBytes) =>
            new ThreadedConnection(new SocketPipe(_host, _port, stream => stream), maxUnreadBytes);
    }
}
#endif
