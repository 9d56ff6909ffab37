using System;
using System.Collections.Generic;

namespace Tickwarden
{
    /// <summary>What the player sees: snapshots become entities, events and smooth motion.</summary>
    internal sealed class WorldView
    {
        private readonly SnapshotDecoder _decoder = new SnapshotDecoder();
        private readonly ClientEvents _events;
        private readonly LocalEntities _local;
        private readonly double _delay;

        public WorldView(ClientEvents events, LocalEntities local, double delay)
        {
            _events = events;
            _local = local;
            _delay = delay;
            Timeline = new Timeline(delay);
        }

        public Timeline Timeline { get; }

        public int Tick { get; private set; }

        public IReadOnlyDictionary<Guid, EntityState> Entities => _decoder.Entities;

        public void Receive(FrameType type, ByteReader body, double now, double timeStep)
        {
            Tick = _decoder.Read(type, body);
            foreach (var entity in _decoder.Added)
            {
                entity.IsLocal = _local.WasSpawnedHere(entity.Id);
                entity.Trail = new Trail(entity, _delay);
            }
            var before = Timeline.Record(Tick, now, timeStep);
            if (before == null)
            {
                foreach (var entity in _decoder.Entities.Values) entity.Trail.Reset(entity);
            }
            else
            {
                foreach (var entity in _decoder.Changed) entity.Trail.Record(entity, before.Value, Tick);
            }
            Announce();
            _events.SnapshotReceived.Raise(Tick);
        }

        public void Clear()
        {
            _decoder.Clear();
            Timeline.Reset();
            Announce();
        }

        private void Announce()
        {
            foreach (var entity in _decoder.Removed) _events.EntityRemoved.Raise(entity);
            foreach (var entity in _decoder.Added) _events.EntityAdded.Raise(entity);
            foreach (var entity in _decoder.Changed) _events.EntityChanged.Raise(entity);
        }
    }
}
