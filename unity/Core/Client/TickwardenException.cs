using System;

namespace Tickwarden
{
    /// <summary>A request that failed.</summary>
    public sealed class TickwardenException : Exception
    {
        /// <summary>Takes a code, and perhaps an explanation.</summary>
        public TickwardenException(string code, string detail = null)
            : base(detail == null ? code : code + ": " + detail)
        {
            Code = code;
            Detail = detail;
        }

        /// <summary>The server's, the game's or the client's code. Expect ones that you do not know.</summary>
        public string Code { get; }

        /// <summary>More about it, or null. Unlike the code, it may change between versions.</summary>
        public string Detail { get; }
    }
}
