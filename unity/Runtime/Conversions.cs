using UnityEngine;

namespace Tickwarden
{
    /// <summary>Between the core's doubles and Unity's floats.</summary>
    public static class Conversions
    {
        /// <summary>The position as Unity's type.</summary>
        public static Vector3 ToUnity(this Vec3 position) =>
            new Vector3((float)position.X, (float)position.Y, (float)position.Z);

        /// <summary>The rotation as Unity's type, normalised.</summary>
        public static Quaternion ToUnity(this Quat rotation)
        {
            var unit = rotation.Normalized;
            return new Quaternion((float)unit.X, (float)unit.Y, (float)unit.Z, (float)unit.W);
        }

        /// <summary>The position as the core's type.</summary>
        public static Vec3 ToVec3(this Vector3 position) => new Vec3(position.x, position.y, position.z);

        /// <summary>The rotation as the core's type.</summary>
        public static Quat ToQuat(this Quaternion rotation) =>
            new Quat(rotation.x, rotation.y, rotation.z, rotation.w);
    }
}
