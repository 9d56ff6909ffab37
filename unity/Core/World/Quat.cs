using System;

namespace Tickwarden
{
    /// <summary>A rotation, as a quaternion. The server does not normalise it.</summary>
    public struct Quat : IEquatable<Quat>
    {
        /// <summary>Above this cosine, a slerp would divide by almost nothing.</summary>
        private const double NearlyParallel = 0.9995;

        /// <summary>The x part.</summary>
        public readonly double X;

        /// <summary>The y part.</summary>
        public readonly double Y;

        /// <summary>The z part.</summary>
        public readonly double Z;

        /// <summary>The w part.</summary>
        public readonly double W;

        /// <summary>Takes the four parts.</summary>
        public Quat(double x, double y, double z, double w)
        {
            X = x;
            Y = y;
            Z = z;
            W = w;
        }

        /// <summary>No rotation.</summary>
        public static Quat Identity => new Quat(0, 0, 0, 1);

        /// <summary>The same rotation with a length of 1. All zeros become the identity.</summary>
        public Quat Normalized
        {
            get
            {
                var length = Math.Sqrt(Dot(this, this));
                return length > 0 ? new Quat(X / length, Y / length, Z / length, W / length) : Identity;
            }
        }

        /// <summary>The largest magnitude of a part, or NaN if a part is.</summary>
        internal double Largest => Math.Max(new Vec3(X, Y, Z).Largest, Math.Abs(W));

        /// <summary>Turns at a steady speed, the short way round, as <paramref name="t"/> goes to 1.</summary>
        public static Quat Slerp(Quat from, Quat to, double t)
        {
            Quat a = from.Normalized, b = to.Normalized;
            double dot = Dot(a, b), ofA = 1 - t, ofB = t;
            if (Math.Abs(dot) < NearlyParallel)
            {
                var angle = Math.Acos(Math.Abs(dot));
                ofA = Math.Sin(ofA * angle);
                ofB = Math.Sin(ofB * angle);
            }
            if (dot < 0) ofB = -ofB;
            return new Quat(
                a.X * ofA + b.X * ofB,
                a.Y * ofA + b.Y * ofB,
                a.Z * ofA + b.Z * ofB,
                a.W * ofA + b.W * ofB).Normalized;
        }

        /// <inheritdoc/>
        public bool Equals(Quat other) => X == other.X && Y == other.Y && Z == other.Z && W == other.W;

        /// <inheritdoc/>
        public override string ToString() => FormattableString.Invariant($"({X}, {Y}, {Z}, {W})");

        internal static double Dot(Quat a, Quat b) => a.X * b.X + a.Y * b.Y + a.Z * b.Z + a.W * b.W;
    }
}
