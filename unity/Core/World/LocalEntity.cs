using System;

namespace Tickwarden
{
    /// <summary>
    /// An entity that this client controls. Change it as often as you like: the newest state is sent,
    /// once a tick.
    /// </summary>
    public sealed class LocalEntity
    {
        private readonly LocalEntities _owner;
        private bool _changedSinceCorrection = true;

        internal LocalEntity(Guid id, string kind, LocalEntities owner)
        {
            State = new EntityState(id) { Kind = kind, IsLocal = true };
            IdBytes = EntityCodec.BytesOf(id);
            _owner = owner;
        }

        /// <summary>As this client last set it, or as the server last corrected it.</summary>
        public EntityState State { get; }

        /// <summary>False once it is despawned, or its session has ended.</summary>
        public bool IsSpawned { get; internal set; } = true;

        internal byte[] IdBytes { get; }

        /// <summary>Places it. Without a rotation it keeps the one it has, at first the identity.</summary>
        /// <exception cref="ArgumentException">A number is NaN, or too large for a float.</exception>
        public void Move(Vec3 position, Quat? rotation = null)
        {
            var turned = rotation ?? State.Rotation ?? Quat.Identity;
            if (!(position.Largest <= float.MaxValue && turned.Largest <= float.MaxValue))
            {
                throw new ArgumentException("A position or a rotation must be finite");
            }
            var before = State.Placement;
            State.Position = position;
            State.Rotation = turned;
            Note(!before.SameAs(State.Placement));
        }

        /// <summary>Like <see cref="Move"/>, but others see a jump and not a glide.</summary>
        public void Teleport(Vec3 position, Quat? rotation = null)
        {
            Move(position, rotation);
            Set(ComponentSet.Transform, ComponentSet.Teleport, Json.Write(Guid.NewGuid().GetHashCode()));
        }

        /// <summary>Sets a property, and adds its component if need be.</summary>
        public void Set(string component, string property, string value)
        {
            if (value == null) throw new ArgumentNullException(nameof(value));
            if (property == null) throw new ArgumentNullException(nameof(property));
            if (ComponentSet.IsReserved(component, property))
            {
                throw new ArgumentException("Set a position or a rotation with Move");
            }
            Note(State.Components.Set(component, property, value));
        }

        /// <summary>Adds a component with no properties, unless the entity has it.</summary>
        public void AddComponent(string component) => Note(State.Components.Add(component));

        /// <summary>Takes a component away.</summary>
        public void RemoveComponent(string component) => Note(State.Components.Remove(component));

        /// <summary>Removes the entity from the world.</summary>
        public void Despawn() => _owner.Remove(this);

        internal void Adopt(EntityState correction)
        {
            // An update that was on its way may undo the correction, so it is sent back. But only
            // once, or a game that refuses every update would be argued with for ever.
            if (State.CopyFrom(correction) || _changedSinceCorrection) _owner.Resend();
            _changedSinceCorrection = false;
        }

        private void Note(bool changed)
        {
            if (!changed || !IsSpawned) return;
            _changedSinceCorrection = true;
            _owner.Resend();
        }
    }
}
