using System;

namespace Tickwarden
{
    /// <summary>The built-in transports, by URL.</summary>
    public static class Transport
    {
        /// <summary>
        /// Takes <c>tcp://HOST:PORT</c>, <c>tls://HOST:PORT</c>, or a <c>ws://</c> or <c>wss://</c>
        /// URL. A WebGL build takes only the last two.
        /// </summary>
        /// <exception cref="ArgumentException">The URL is none of these.</exception>
        public static ITransport For(string url)
        {
            var scheme = Uri.TryCreate(url, UriKind.Absolute, out var uri) ? uri.Scheme : "";
            var isWeb = scheme == "ws" || scheme == "wss";
#if UNITY_WEBGL && !UNITY_EDITOR
            if (isWeb) return new BrowserTransport(uri);
            throw new ArgumentException($"A browser needs a ws:// or wss:// URL, not \"{url}\"");
#else
            if (isWeb) return new WebSocketTransport(uri);
            if (scheme == "tcp" && uri.Port > 0) return new TcpTransport(uri.DnsSafeHost, uri.Port);
            if (scheme == "tls" && uri.Port > 0) return new TlsTransport(uri.DnsSafeHost, uri.Port);
            throw new ArgumentException(
                $"\"{url}\" must be tcp://HOST:PORT, tls://HOST:PORT, or a ws:// or wss:// URL");
#endif
        }
    }
}
