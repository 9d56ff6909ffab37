using System;
using System.Collections.Generic;

namespace Tickwarden
{
    /// <summary>A client's own entities. An update holds them all, so the newest makes up for any lost.</summary>
    internal sealed class LocalEntities
    {
        /// <summary>A despawned entity can still be in the snapshots that are on their way.</summary>
        private const int RememberedIds = 256;

        private readonly List<LocalEntity> _entities = new List<LocalEntity>();
        private readonly Queue<Guid> _despawned = new Queue<Guid>();
        private readonly ByteWriter _frame = new ByteWriter();
        private double _dueAt = double.NegativeInfinity;

        public bool HasUnsent { get; private set; }

        public LocalEntity Add(Guid id, string kind)
        {
            var entity = new LocalEntity(id, kind, this);
            _entities.Add(entity);
            Resend();
            return entity;
        }

        public LocalEntity Find(Guid id) => _entities.Find(entity => entity.State.Id == id);

        public bool WasSpawnedHere(Guid id) => Find(id) != null || _despawned.Contains(id);

        public void Remove(LocalEntity entity)
        {
            if (!_entities.Remove(entity)) return;
            entity.IsSpawned = false;
            if (_despawned.Count == RememberedIds) _despawned.Dequeue();
            _despawned.Enqueue(entity.State.Id);
            Resend();
        }

        public void Clear()
        {
            foreach (var entity in _entities.ToArray()) Remove(entity);
            _despawned.Clear();
            HasUnsent = false;
        }

        public void Resend() => HasUnsent = _entities.Count + _despawned.Count > 0;

        public bool IsDue(double now) => HasUnsent && now >= _dueAt;

        /// <summary>The update, in a buffer that the next one will use again.</summary>
        public ByteWriter TakeUpdate(double now, double timeStep)
        {
            // From the deadline and not from now, or the lateness of frames would add up to lost ticks.
            if (now >= _dueAt) _dueAt = (now - _dueAt < timeStep ? _dueAt : now) + timeStep;
            HasUnsent = false;
            _frame.BeginFrame(FrameType.Update);
            foreach (var entity in _entities)
            {
                _frame.Raw(entity.IdBytes);
                EntityCodec.Write(_frame, entity.State);
            }
            _frame.EndFrame();
            return _frame;
        }
    }
}
