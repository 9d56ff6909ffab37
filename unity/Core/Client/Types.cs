using System;

namespace Tickwarden
{
    /// <summary>Whether a client can reach its server.</summary>
    public enum ConnectionState
    {
        /// <summary>Before Connect, and after an end from which it will not come back by itself.</summary>
        Disconnected,

        /// <summary>Between Connect and the server's greeting.</summary>
        Connecting,

        /// <summary>Requests can be made.</summary>
        Connected,

        /// <summary>The connection was lost, and the client is trying to resume.</summary>
        Reconnecting,
    }

    /// <summary>The account that has logged in.</summary>
    public sealed class User
    {
        /// <summary>The account's id.</summary>
        public long Id { get; internal set; }

        /// <summary>The name, as it was spelt at sign-up.</summary>
        public string Name { get; internal set; }
    }

    /// <summary>The channel that the player is in.</summary>
    public sealed class CurrentChannel
    {
        /// <summary>The channel's id.</summary>
        public string Id { get; internal set; }

        /// <summary><c>running</c>, or <c>failed</c> while it keeps crashing.</summary>
        public string Status { get; internal set; }
    }

    /// <summary>A channel that could be joined.</summary>
    public sealed class ChannelListing
    {
        /// <summary>The channel's id.</summary>
        public string Id { get; internal set; }

        /// <summary>How many are in it.</summary>
        public int Players { get; internal set; }

        /// <summary>How many it takes.</summary>
        public int Capacity { get; internal set; }
    }

    /// <summary>An update, or one entity of it, that the server did not take.</summary>
    public sealed class UpdateRefusal
    {
        /// <summary>Why, as a code.</summary>
        public string Code { get; internal set; }

        /// <summary>The entity, if the refusal is of one.</summary>
        public Guid? EntityId { get; internal set; }
    }

    /// <summary>What a client has measured, over all of its connections.</summary>
    public sealed class ClientStats
    {
        /// <summary>The last round trip in milliseconds, including the wait for the next Tick.</summary>
        public double Ping { get; internal set; }

        /// <summary>Bytes received.</summary>
        public long BytesIn { get; internal set; }

        /// <summary>Bytes sent, apart from the heartbeats between frames.</summary>
        public long BytesOut { get; internal set; }
    }
}
