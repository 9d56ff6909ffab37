using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;

namespace Tickwarden.Tests
{
    internal static class Vectors
    {
        public static void Values(string path)
        {
            var vectors = Load(path);
            foreach (var vector in Cases(vectors, "varints"))
            {
                Check.Equal(vector.Text("hex"), Written(bytes => bytes.Varint(vector.Integer("value"))));
                Check.Equal(vector.Integer("value"), Reader(vector.Text("hex"), 0).Varint());
            }
            foreach (var vector in Cases(vectors, "signed"))
            {
                Check.Equal(vector.Text("hex"), Written(bytes => bytes.Signed(vector.Integer("value"))));
                Check.Equal(vector.Integer("value"), Reader(vector.Text("hex"), 0).Signed());
            }
            foreach (var vector in Cases(vectors, "texts"))
            {
                Check.Equal(vector.Text("hex"), Hex(Frames.Text(vector.Text("json"))));
            }
        }

        public static void Updates(string path)
        {
            foreach (var vector in Cases(Load(path), "updates"))
            {
                var local = new LocalEntities();
                foreach (var entity in vector.Objects("entities").Select(EntityOf))
                {
                    local.Add(entity.Id, "").State.CopyFrom(entity);
                }
                Check.Equal(vector.Text("hex"), Hex(local.TakeUpdate(0, 1).ToArray()));
            }
        }

        public static void Snapshots(string path)
        {
            foreach (var vector in Cases(Load(path), "snapshots"))
            {
                var decoder = new SnapshotDecoder();
                foreach (var frame in Cases(vector, "frames"))
                {
                    var before = decoder.Entities.Keys.ToList();
                    Check.Equal(frame.Integer("time_stamp"), Read(decoder, frame.Text("hex")));
                    var expected = frame.Objects("entities").Select(EntityOf);
                    Check.Equal(Describe(expected), Describe(decoder.Entities.Values));
                    Check.Equal(Ids(decoder.Entities.Keys.Except(before)), Ids(decoder.Added.Select(each => each.Id)));
                    Check.Equal(Ids(before.Except(decoder.Entities.Keys)),
                        Ids(decoder.Removed.Select(each => each.Id)));
                }
            }
        }

        public static void Malformed(string path)
        {
            var malformed = JsonObject.From(Load(path)["malformed"]);
            foreach (string hex in (List<object>)malformed["varints"])
            {
                Check.Throws<FormatException>(() => Reader(hex, 0).Varint());
            }
            foreach (var vector in Cases(malformed, "snapshots"))
            {
                var decoder = new SnapshotDecoder();
                Read(decoder, vector.Text("after"));
                var intact = Describe(decoder.Entities.Values);
                Check.Throws<FormatException>(() => Read(decoder, vector.Text("hex")));
                Read(decoder, vector.Text("after"));
                Check.Equal(intact, Describe(decoder.Entities.Values));
            }
        }

        private static JsonObject Load(string path) => JsonObject.Parse(File.ReadAllText(path));

        private static IEnumerable<JsonObject> Cases(JsonObject vectors, string key)
        {
            Check.That(vectors.Objects(key).Any(), "there are " + key);
            return vectors.Objects(key);
        }

        private static int Read(SnapshotDecoder decoder, string hex)
        {
            var frame = Reader(hex, Frames.LengthBytes);
            return decoder.Read((FrameType)frame.Byte(), frame);
        }

        private static ByteReader Reader(string hex, int skip)
        {
            var bytes = Enumerable.Range(0, hex.Length / 2)
                .Select(i => Convert.ToByte(hex.Substring(2 * i, 2), 16))
                .ToArray();
            return new ByteReader().Reset(bytes, skip, bytes.Length - skip);
        }

        private static string Written(Action<ByteWriter> write)
        {
            var bytes = new ByteWriter();
            write(bytes);
            return Hex(bytes.ToArray());
        }

        private static string Hex(byte[] bytes) => string.Concat(bytes.Select(each => each.ToString("x2")));

        private static string Ids(IEnumerable<Guid> ids) => string.Join(" ", ids.OrderBy(id => id));

        private static string Describe(IEnumerable<EntityState> entities) => Json.Write(entities
            .OrderBy(each => each.Id)
            .Select(each => new { each.Id, each.Kind, each.Position, each.Rotation, each.Components.ByName }));

        private static EntityState EntityOf(JsonObject json)
        {
            var entity = new EntityState(Guid.Parse(json.Text("id")))
            {
                Kind = json.Text("kind"),
                Position = (Vec3?)JsonBinder.Bind(json["position"], typeof(Vec3?)),
                Rotation = (Quat?)JsonBinder.Bind(json["rotation"], typeof(Quat?)),
            };
            foreach (var component in JsonObject.From(json["components"]))
            {
                entity.Components.Add(component.Key);
                foreach (var property in JsonObject.From(component.Value))
                {
                    entity.Components.Set(component.Key, property.Key, (string)property.Value);
                }
            }
            return entity;
        }
    }
}
