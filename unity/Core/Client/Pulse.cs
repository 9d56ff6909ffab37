using System;
using System.Text;

namespace Tickwarden
{
    /// <summary>A connection's pings. They run for as long as a game does, so they allocate nothing.</summary>
    internal sealed class Pulse
    {
        private const int MaxInterval = 2000;
        private const string Timed = "timed";

        // With a ref, which no call uses, so that the reply does not wait behind others.
        private readonly byte[] _timedPing = Frames.Request("ping", Timed, 0);
        private readonly byte[] _timedReply = ReplyStart(Timed);
        private readonly byte[] _idleReply = ReplyStart(null);
        private readonly ClientStats _stats;
        private readonly int _interval;
        private double _sentAt = double.NegativeInfinity;
        private bool _isWaiting;

        public Pulse(IConnection connection, int timeout, ClientStats stats)
        {
            _stats = stats;
            _interval = Math.Min(MaxInterval, timeout / 4);
            connection.KeepAlive(Frames.Request("ping", null, 0), _interval);
        }

        /// <summary>A ping to send, if it is time to measure the round trip again.</summary>
        public byte[] DuePing(double now)
        {
            if (_isWaiting || now - _sentAt < _interval) return null;
            _isWaiting = true;
            _sentAt = now;
            return _timedPing;
        }

        /// <summary>Knows a ping's reply by its first bytes, which saves parsing it.</summary>
        public bool TakeReply(ByteReader text, double now)
        {
            if (!text.StartsWith(_timedReply)) return text.StartsWith(_idleReply);
            _stats.Ping = now - _sentAt;
            _isWaiting = false;
            return true;
        }

        /// <summary>For a reply that TakeReply did not know, such as <c>rate_limited</c>.</summary>
        public void Abandon() => _isWaiting = false;

        private static byte[] ReplyStart(string args) =>
            Encoding.UTF8.GetBytes("{\"args\":" + Json.Write(args) + ",\"request\":\"ping\",");
    }
}
