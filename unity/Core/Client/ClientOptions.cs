using System;
using System.Diagnostics;

namespace Tickwarden
{
    /// <summary>A client's settings, which it copies when it is made. Times are in milliseconds.</summary>
    public sealed class ClientOptions
    {
        /// <summary>After this long without a byte from the server, the connection is dead.</summary>
        public int Timeout { get; set; } = 20000;

        /// <summary>How long to try to resume. 0 is never; null is while the server keeps the session.</summary>
        public int? ReconnectFor { get; set; }

        /// <summary>How many ticks behind the server entities are drawn, from 0 to 100.</summary>
        public double InterpolationDelay { get; set; } = 2;

        /// <summary>How much may arrive between two calls of Tick: at least 64 KiB, and a full snapshot.</summary>
        public int MaxUnreadBytes { get; set; } = 8 * 1024 * 1024;

        /// <summary>Takes warnings, and what callbacks throw.</summary>
        public ILog Log { get; set; } = new ConsoleLog();

        /// <summary>The time, which never falls. An engine's frame time gives the smoothest motion.</summary>
        public Func<double> Clock { get; set; } = () => Stopwatch.GetTimestamp() * 1000.0 / Stopwatch.Frequency;

        internal ClientOptions CheckedCopy()
        {
            Require(Timeout >= 100, "Timeout must be at least 100");
            Require(!(ReconnectFor < 0), "ReconnectFor must not be negative");
            Require(InterpolationDelay >= 0 && InterpolationDelay <= 100, "InterpolationDelay must be from 0 to 100");
            Require(MaxUnreadBytes >= 64 * 1024, "MaxUnreadBytes must be at least 65536");
            Require(Log != null && Clock != null, "Log and Clock must not be null");
            return (ClientOptions)MemberwiseClone();
        }

        private static void Require(bool holds, string message)
        {
            if (!holds) throw new ArgumentException(message);
        }
    }
}
