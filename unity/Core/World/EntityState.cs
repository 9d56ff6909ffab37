using System;

namespace Tickwarden
{
    /// <summary>An entity. The client changes it in place, so one object lasts as long as the entity.</summary>
    public sealed class EntityState
    {
        internal EntityState(Guid id)
        {
            Id = id;
        }

        /// <summary>The same on every client.</summary>
        public Guid Id { get; }

        /// <summary>Tells clients which prefab to spawn. Empty when there is none.</summary>
        public string Kind { get; internal set; } = "";

        /// <summary>The position, if it has one.</summary>
        public Vec3? Position { get; internal set; }

        /// <summary>The rotation, if it has one.</summary>
        public Quat? Rotation { get; internal set; }

        /// <summary>Everything but the position and the rotation.</summary>
        public ComponentSet Components { get; } = new ComponentSet();

        /// <summary>Whether this client spawned it.</summary>
        public bool IsLocal { get; internal set; }

        internal Placement Placement => new Placement(Position, Rotation);

        internal string Teleport => Components.Get(ComponentSet.Transform, ComponentSet.Teleport);

        /// <summary>Its recent moves, once it has been in a snapshot.</summary>
        internal Trail Trail { get; set; }

        /// <summary>Returns whether that changed anything.</summary>
        internal bool CopyFrom(EntityState other)
        {
            var changed = Kind != other.Kind || !Placement.SameAs(other.Placement);
            Kind = other.Kind;
            Position = other.Position;
            Rotation = other.Rotation;
            return Components.CopyFrom(other.Components) || changed;
        }
    }
}
