namespace Tickwarden
{
    /// <summary>Where an entity is, and how it is turned. It may lack either.</summary>
    public struct Placement
    {
        /// <summary>The position, if it has one.</summary>
        public readonly Vec3? Position;

        /// <summary>The rotation, if it has one.</summary>
        public readonly Quat? Rotation;

        internal Placement(Vec3? position, Quat? rotation)
        {
            Position = position;
            Rotation = rotation;
        }

        // Spelt out, because Nullable.Equals boxes.
        internal bool SameAs(Placement other) =>
            Position.HasValue == other.Position.HasValue
            && Rotation.HasValue == other.Rotation.HasValue
            && Position.GetValueOrDefault().Equals(other.Position.GetValueOrDefault())
            && Rotation.GetValueOrDefault().Equals(other.Rotation.GetValueOrDefault());

        internal double DistanceTo(Placement other) =>
            Position.HasValue && other.Position.HasValue
                ? Vec3.Distance(Position.Value, other.Position.Value)
                : 0;

        internal Placement Toward(Placement to, double t) => new Placement(
            Position.HasValue && to.Position.HasValue ? Vec3.Lerp(Position.Value, to.Position.Value, t) : Position,
            Rotation.HasValue && to.Rotation.HasValue ? Quat.Slerp(Rotation.Value, to.Rotation.Value, t) : Rotation);
    }
}
