using System;

namespace Tickwarden
{
    /// <summary>
    /// A stream of bytes that the client polls from its own thread. Between polls, which may be
    /// minutes apart, the connection keeps itself alive. Dispose sends what is queued, if it can.
    /// </summary>
    public interface IConnection : IDisposable
    {
        /// <summary>
        /// Why no more bytes will come, or null. Those that came before can still be received. Past
        /// its bound of unread bytes, a connection ends as <see cref="Disconnection.FellBehind"/>,
        /// but stays open and discards what comes, so that the session is there to be resumed.
        /// </summary>
        Disconnection Ending { get; }

        /// <summary>Milliseconds since bytes last came, or since the start. A device's sleep counts.</summary>
        double SilentFor { get; }

        /// <summary>Queues a copy of the first bytes of a buffer, even before the connection is open.</summary>
        void Send(byte[] bytes, int count);

        /// <summary>Moves as many bytes as have come and fit into a buffer, and returns how many.</summary>
        int Receive(byte[] buffer, int offset, int count);

        /// <summary>From now on, sends this frame when nothing was sent for so many milliseconds.</summary>
        void KeepAlive(byte[] frame, int interval);
    }
}
