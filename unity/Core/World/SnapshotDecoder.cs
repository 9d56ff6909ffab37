using System;
using System.Collections.Generic;

namespace Tickwarden
{
    /// <summary>Applies snapshots to a table of entities, in place: a move allocates nothing.</summary>
    internal sealed class SnapshotDecoder
    {
        private const int Put = 128;
        private const int Remove = 129;
        private const int Patch = 130;
        private const long NoHandle = -1;

        public readonly Dictionary<Guid, EntityState> Entities = new Dictionary<Guid, EntityState>();

        // What the last snapshot did.
        public readonly List<EntityState> Added = new List<EntityState>();
        public readonly List<EntityState> Changed = new List<EntityState>();
        public readonly List<EntityState> Removed = new List<EntityState>();

        private readonly Dictionary<long, Slot> _byHandle = new Dictionary<long, Slot>();
        private readonly Dictionary<Guid, Slot> _byId = new Dictionary<Guid, Slot>();
        private readonly List<Slot> _touched = new List<Slot>();
        private readonly EntityState _incoming = new EntityState(Guid.Empty);

        /// <summary>Returns the time stamp. After a FormatException, only a full snapshot may follow.</summary>
        public int Read(FrameType type, ByteReader bytes)
        {
            var tick = (int)bytes.Varint();
            if (type == FrameType.Full) ReleaseAll();
            while (!bytes.IsDone) ReadRecord(bytes);
            Settle();
            return tick;
        }

        /// <summary>Has the effect of an empty full snapshot.</summary>
        public void Clear()
        {
            ReleaseAll();
            Settle();
        }

        private void ReadRecord(ByteReader bytes)
        {
            var handle = bytes.Varint();
            int operation = bytes.Byte();
            if (operation > Patch) throw new FormatException("Unknown operation");
            if (operation == Put) ReadPut(handle, bytes);
            else if (operation == Remove) Release(handle);
            else
            {
                if (!_byHandle.TryGetValue(handle, out var slot)) throw new FormatException("Unknown handle");
                Touch(slot, true);
                if (operation == Patch) EntityCodec.ReadPatch(bytes, slot.Entity.Components);
                else EntityCodec.ReadMove(bytes, operation, slot.Entity);
            }
        }

        private void ReadPut(long handle, ByteReader bytes)
        {
            var id = bytes.Guid();
            EntityCodec.Read(bytes, _incoming);
            if (!_byId.TryGetValue(id, out var slot)) _byId[id] = slot = new Slot(id);
            Release(handle);
            Release(slot.Handle);
            slot.Handle = handle;
            _byHandle[handle] = slot;
            Touch(slot, slot.Entity.CopyFrom(_incoming));
        }

        private void Release(long handle)
        {
            if (!_byHandle.TryGetValue(handle, out var slot)) return;
            _byHandle.Remove(handle);
            slot.Handle = NoHandle;
            Touch(slot, false);
        }

        private void ReleaseAll()
        {
            foreach (var slot in _byId.Values) Release(slot.Handle);
        }

        private void Touch(Slot slot, bool changed)
        {
            if (!slot.IsTouched) _touched.Add(slot);
            slot.IsTouched = true;
            slot.IsChanged |= changed;
        }

        /// <summary>Only the end of a frame tells what has gone: it may remove an entity and put it back.</summary>
        private void Settle()
        {
            Added.Clear();
            Changed.Clear();
            Removed.Clear();
            foreach (var slot in _touched)
            {
                var entity = slot.Entity;
                if (slot.Handle == NoHandle)
                {
                    _byId.Remove(entity.Id);
                    if (Entities.Remove(entity.Id)) Removed.Add(entity);
                }
                else if (!Entities.ContainsKey(entity.Id))
                {
                    Entities[entity.Id] = entity;
                    Added.Add(entity);
                }
                else if (slot.IsChanged) Changed.Add(entity);
                slot.IsTouched = slot.IsChanged = false;
            }
            _touched.Clear();
        }

        private sealed class Slot
        {
            public readonly EntityState Entity;
            public long Handle = NoHandle;
            public bool IsTouched;
            public bool IsChanged;

            public Slot(Guid id)
            {
                Entity = new EntityState(id);
            }
        }
    }
}
