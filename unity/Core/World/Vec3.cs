using System;

namespace Tickwarden
{
    /// <summary>A position. Its numbers are doubles, so that centimetres stay exact far out.</summary>
    public struct Vec3 : IEquatable<Vec3>
    {
        /// <summary>The x axis.</summary>
        public readonly double X;

        /// <summary>The y axis.</summary>
        public readonly double Y;

        /// <summary>The z axis.</summary>
        public readonly double Z;

        /// <summary>Takes the three axes.</summary>
        public Vec3(double x, double y, double z)
        {
            X = x;
            Y = y;
            Z = z;
        }

        /// <summary>The largest magnitude of an axis, or NaN if an axis is.</summary>
        internal double Largest => Math.Max(Math.Abs(X), Math.Max(Math.Abs(Y), Math.Abs(Z)));

        /// <summary>How far apart two positions are.</summary>
        public static double Distance(Vec3 a, Vec3 b)
        {
            double x = a.X - b.X, y = a.Y - b.Y, z = a.Z - b.Z;
            return Math.Sqrt(x * x + y * y + z * z);
        }

        /// <summary>The point at <paramref name="t"/>, from 0 to 1, of the way.</summary>
        public static Vec3 Lerp(Vec3 a, Vec3 b, double t) =>
            new Vec3(a.X + (b.X - a.X) * t, a.Y + (b.Y - a.Y) * t, a.Z + (b.Z - a.Z) * t);

        /// <inheritdoc/>
        public bool Equals(Vec3 other) => X == other.X && Y == other.Y && Z == other.Z;

        /// <inheritdoc/>
        public override string ToString() => FormattableString.Invariant($"({X}, {Y}, {Z})");
    }
}
