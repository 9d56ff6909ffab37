namespace Tickwarden
{
    /// <summary>The listeners behind a client's public events.</summary>
    internal sealed class ClientEvents
    {
        public readonly Listeners<object> Connected;
        public readonly Listeners<Disconnection> Reconnecting;
        public readonly Listeners<object> Resumed;
        public readonly Listeners<Disconnection> Disconnected;
        public readonly Listeners<CurrentChannel> ChannelChanged;
        public readonly Listeners<string> MoveFailed;
        public readonly Listeners<string> Notice;
        public readonly Listeners<object> EventsMissed;
        public readonly Listeners<EntityState> EntityAdded;
        public readonly Listeners<EntityState> EntityChanged;
        public readonly Listeners<EntityState> EntityRemoved;
        public readonly Listeners<int> SnapshotReceived;
        public readonly Listeners<LocalEntity> Corrected;
        public readonly Listeners<UpdateRefusal> UpdateRefused;

        public ClientEvents(ILog log)
        {
            Connected = new Listeners<object>(log);
            Reconnecting = new Listeners<Disconnection>(log);
            Resumed = new Listeners<object>(log);
            Disconnected = new Listeners<Disconnection>(log);
            ChannelChanged = new Listeners<CurrentChannel>(log);
            MoveFailed = new Listeners<string>(log);
            Notice = new Listeners<string>(log);
            EventsMissed = new Listeners<object>(log);
            EntityAdded = new Listeners<EntityState>(log);
            EntityChanged = new Listeners<EntityState>(log);
            EntityRemoved = new Listeners<EntityState>(log);
            SnapshotReceived = new Listeners<int>(log);
            Corrected = new Listeners<LocalEntity>(log);
            UpdateRefused = new Listeners<UpdateRefusal>(log);
        }
    }
}
