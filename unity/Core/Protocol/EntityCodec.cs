using System;

namespace Tickwarden
{
    /// <summary>An entity in the binary encoding, from its flags on.</summary>
    internal static class EntityCodec
    {
        private const double PositionSteps = 100;
        private const double RotationSteps = 512;
        private const double WideFrom = 1e12;
        private const double ShortestRotation = 0.5;

        private const int HasPosition = 1;
        private const int HasRotation = 2;
        private const int Wide = 4;

        private const int PositionBits = 0x07;
        private const int RotationBits = 0x78;

        /// <summary>In the order of the hex digits, which is not that of Guid.ToByteArray.</summary>
        public static byte[] BytesOf(Guid id)
        {
            var bytes = id.ToByteArray();
            Array.Reverse(bytes, 0, 4);
            Array.Reverse(bytes, 4, 2);
            Array.Reverse(bytes, 6, 2);
            return bytes;
        }

        public static void Write(ByteWriter bytes, EntityState entity)
        {
            var wide = IsWide(entity);
            var parts = (entity.Position.HasValue ? HasPosition : 0)
                | (entity.Rotation.HasValue ? HasRotation : 0);
            bytes.Byte((byte)(parts | (wide ? Wide : 0)));
            if (entity.Position.HasValue)
            {
                var position = entity.Position.Value;
                WriteNumber(bytes, position.X, PositionSteps, wide);
                WriteNumber(bytes, position.Y, PositionSteps, wide);
                WriteNumber(bytes, position.Z, PositionSteps, wide);
            }
            if (entity.Rotation.HasValue)
            {
                var rotation = entity.Rotation.Value;
                WriteNumber(bytes, rotation.X, RotationSteps, wide);
                WriteNumber(bytes, rotation.Y, RotationSteps, wide);
                WriteNumber(bytes, rotation.Z, RotationSteps, wide);
                WriteNumber(bytes, rotation.W, RotationSteps, wide);
            }
            bytes.String(entity.Kind);
            WriteComponents(bytes, entity.Components);
        }

        /// <summary>Replaces all of the entity but its id.</summary>
        public static void Read(ByteReader bytes, EntityState entity)
        {
            int flags = bytes.Byte();
            if (flags > (HasPosition | HasRotation | Wide)) throw new FormatException("Unknown flags");
            var wide = (flags & Wide) != 0;
            entity.Position = (flags & HasPosition) == 0 ? (Vec3?)null : new Vec3(
                ReadNumber(bytes, PositionSteps, wide),
                ReadNumber(bytes, PositionSteps, wide),
                ReadNumber(bytes, PositionSteps, wide));
            entity.Rotation = (flags & HasRotation) == 0 ? (Quat?)null : new Quat(
                ReadNumber(bytes, RotationSteps, wide),
                ReadNumber(bytes, RotationSteps, wide),
                ReadNumber(bytes, RotationSteps, wide),
                ReadNumber(bytes, RotationSteps, wide));
            entity.Kind = bytes.String();
            entity.Components.Clear();
            ReadPatch(bytes, entity.Components);
        }

        public static void ReadPatch(ByteReader bytes, ComponentSet components)
        {
            for (var left = bytes.Varint(); left > 0; left--)
            {
                var name = bytes.String();
                components.Add(name);
                for (var count = bytes.Varint(); count > 0; count--)
                {
                    components.Set(name, bytes.String(), bytes.String());
                }
            }
        }

        public static void ReadMove(ByteReader bytes, int bits, EntityState entity)
        {
            if ((bits & PositionBits) != 0)
            {
                if (!entity.Position.HasValue) throw new FormatException("A move of no position");
                var position = entity.Position.Value;
                entity.Position = new Vec3(
                    Moved(bytes, bits & 0x01, position.X, PositionSteps),
                    Moved(bytes, bits & 0x02, position.Y, PositionSteps),
                    Moved(bytes, bits & 0x04, position.Z, PositionSteps));
            }
            if ((bits & RotationBits) != 0)
            {
                if (!entity.Rotation.HasValue) throw new FormatException("A move of no rotation");
                var rotation = entity.Rotation.Value;
                entity.Rotation = new Quat(
                    Moved(bytes, bits & 0x08, rotation.X, RotationSteps),
                    Moved(bytes, bits & 0x10, rotation.Y, RotationSteps),
                    Moved(bytes, bits & 0x20, rotation.Z, RotationSteps),
                    Moved(bytes, bits & 0x40, rotation.W, RotationSteps));
            }
        }

        private static void WriteComponents(ByteWriter bytes, ComponentSet components)
        {
            bytes.Varint(components.ByName.Count);
            foreach (var component in components.ByName)
            {
                bytes.String(component.Key);
                bytes.Varint(component.Value.Count);
                foreach (var property in component.Value)
                {
                    bytes.String(property.Key);
                    bytes.String(property.Value);
                }
            }
        }

        private static bool IsWide(EntityState entity)
        {
            if (entity.Position.GetValueOrDefault().Largest >= WideFrom) return true;
            var rotation = entity.Rotation.GetValueOrDefault();
            var isShort = Quat.Dot(rotation, rotation) < ShortestRotation * ShortestRotation;
            return isShort ? rotation.Largest > 0 : rotation.Largest >= WideFrom;
        }

        private static void WriteNumber(ByteWriter bytes, double value, double steps, bool wide)
        {
            if (wide) bytes.Float64(value);
            else bytes.Signed(Count(value, steps));
        }

        private static double ReadNumber(ByteReader bytes, double steps, bool wide) =>
            wide ? bytes.Float64() : bytes.Signed() / steps;

        /// <summary>Adds to the count of steps and not to the value, so that no error builds up.</summary>
        private static double Moved(ByteReader bytes, int bit, double value, double steps) =>
            bit == 0 ? value : (Count(value, steps) + bytes.Signed()) / steps;

        private static long Count(double value, double steps) => (long)Math.Floor(value * steps + 0.5);
    }
}
