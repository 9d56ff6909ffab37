namespace Tickwarden
{
    /// <summary>A way to reach a server. <see cref="Transport.For"/> picks one by URL.</summary>
    public interface ITransport
    {
        /// <summary>Starts a connection, and returns at once. A failure shows in its Ending.</summary>
        /// <param name="maxUnreadBytes">How much it may keep for <see cref="IConnection.Receive"/>.</param>
        IConnection Connect(int maxUnreadBytes);
    }
}
