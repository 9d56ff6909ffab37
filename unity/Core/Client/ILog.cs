using System;

namespace Tickwarden
{
    /// <summary>Where a client says what it has nobody else to tell. It is called only inside Tick.</summary>
    public interface ILog
    {
        /// <summary>The connection has changed its state.</summary>
        void Info(string message);

        /// <summary>Something failed, and no callback was there to hear of it.</summary>
        void Warning(string message);

        /// <summary>A callback threw. The client carries on.</summary>
        void Error(Exception error);
    }
}
