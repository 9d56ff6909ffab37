#if !UNITY_WEBGL || UNITY_EDITOR
using System.IO;
using System.Net.Security;

namespace Tickwarden
{
    /// <summary>TCP with TLS, to the <c>PORT</c> of a server that has a certificate.</summary>
    public sealed class TlsTransport : ITransport
    {
        private readonly string _host;
        private readonly int _port;
        private readonly RemoteCertificateValidationCallback _validate;

        /// <summary>
        /// The system must trust the certificate for <paramref name="host"/>, unless
        /// <paramref name="validate"/> is given to decide instead. That runs on a background thread.
        /// </summary>
        public TlsTransport(string host, int port, RemoteCertificateValidationCallback validate = null)
        {
            _host = host;
            _port = port;
            _validate = validate;
        }

        /// <inheritdoc/>
        public IConnection Connect(int maxUnreadBytes) =>
            new ThreadedConnection(new SocketPipe(_host, _port, Secure), maxUnreadBytes);

        private Stream Secure(Stream plain)
        {
            var stream = new SslStream(plain, false, _validate);
            stream.AuthenticateAsClient(_host);
            return stream;
        }
    }
}
#endif
