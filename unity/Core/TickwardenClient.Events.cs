using System;

namespace Tickwarden
{
    public sealed partial class TickwardenClient
    {
        /// <summary>The server has answered <see cref="Connect(string)"/>.</summary>
        public event Action Connected
        {
            add { _events.Connected.Add(value); }
            remove { _events.Connected.Remove(value); }
        }

        /// <summary>The connection was lost. Waiting calls have failed, and entities stay.</summary>
        public event Action<Disconnection> Reconnecting
        {
            add { _events.Reconnecting.Add(value); }
            remove { _events.Reconnecting.Remove(value); }
        }

        /// <summary>The connection is back, with the same session.</summary>
        public event Action Resumed
        {
            add { _events.Resumed.Add(value); }
            remove { _events.Resumed.Remove(value); }
        }

        /// <summary>The connection is over, or could not be made. Its entities are gone.</summary>
        public event Action<Disconnection> Disconnected
        {
            add { _events.Disconnected.Add(value); }
            remove { _events.Disconnected.Remove(value); }
        }

        /// <summary>The player is in another channel, or its channel has another status.</summary>
        public event Action<CurrentChannel> ChannelChanged
        {
            add { _events.ChannelChanged.Add(value); }
            remove { _events.ChannelChanged.Remove(value); }
        }

        /// <summary>A move to another channel that the game asked for has failed, with this code.</summary>
        public event Action<string> MoveFailed
        {
            add { _events.MoveFailed.Add(value); }
            remove { _events.MoveFailed.Remove(value); }
        }

        /// <summary>An operator has sent this text.</summary>
        public event Action<string> Notice
        {
            add { _events.Notice.Add(value); }
            remove { _events.Notice.Remove(value); }
        }

        /// <summary>Some of the game's events are lost: ask again for what they would have told.</summary>
        public event Action EventsMissed
        {
            add { _events.EventsMissed.Add(value); }
            remove { _events.EventsMissed.Remove(value); }
        }

        /// <summary>An entity has come into view, perhaps one of the client's own.</summary>
        public event Action<EntityState> EntityAdded
        {
            add { _events.EntityAdded.Add(value); }
            remove { _events.EntityAdded.Remove(value); }
        }

        /// <summary>A snapshot has changed an entity.</summary>
        public event Action<EntityState> EntityChanged
        {
            add { _events.EntityChanged.Add(value); }
            remove { _events.EntityChanged.Remove(value); }
        }

        /// <summary>An entity has gone, or left the view.</summary>
        public event Action<EntityState> EntityRemoved
        {
            add { _events.EntityRemoved.Add(value); }
            remove { _events.EntityRemoved.Remove(value); }
        }

        /// <summary>A snapshot with this time stamp has been applied.</summary>
        public event Action<int> SnapshotReceived
        {
            add { _events.SnapshotReceived.Add(value); }
            remove { _events.SnapshotReceived.Remove(value); }
        }

        /// <summary>The server has changed a local entity or refused a change. Its state is now the server's.</summary>
        public event Action<LocalEntity> Corrected
        {
            add { _events.Corrected.Add(value); }
            remove { _events.Corrected.Remove(value); }
        }

        /// <summary>The server did not take an update.</summary>
        public event Action<UpdateRefusal> UpdateRefused
        {
            add { _events.UpdateRefused.Add(value); }
            remove { _events.UpdateRefused.Remove(value); }
        }
    }
}
