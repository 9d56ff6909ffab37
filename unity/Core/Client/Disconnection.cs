namespace Tickwarden
{
    /// <summary>Why a connection ended.</summary>
    public sealed class Disconnection
    {
        /// <summary>For transports of your own.</summary>
        public Disconnection(string reason, bool isRetryable, string message = null)
        {
            Reason = reason;
            IsRetryable = isRetryable;
            Message = message;
        }

        /// <summary>A code, such as <c>kicked</c> or <c>connection_lost</c>. More may be added.</summary>
        public string Reason { get; }

        /// <summary>Whether connecting again by itself is the right thing for a client to do.</summary>
        public bool IsRetryable { get; }

        /// <summary>More about it, in words, or null.</summary>
        public string Message { get; }

        /// <summary>The network failed.</summary>
        public static Disconnection Lost(string message) => new Disconnection("connection_lost", true, message);

        /// <summary>More came than may be kept while the client was not ticked.</summary>
        public static Disconnection FellBehind() => new Disconnection("fell_behind", true);

        /// <inheritdoc/>
        public override string ToString() => Message == null ? Reason : Reason + ": " + Message;
    }
}
