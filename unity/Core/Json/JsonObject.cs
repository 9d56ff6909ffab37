using System;
using System.Collections.Generic;

namespace Tickwarden
{
    /// <summary>A parsed object. The protocol is read through this, and so needs no reflection.</summary>
    internal sealed class JsonObject : Dictionary<string, object>
    {
        public static JsonObject Parse(string json) => From(JsonParser.Parse(json));

        public static JsonObject From(object value) =>
            value as JsonObject ?? throw new FormatException("Expected an object");

        public object Get(string key) => TryGetValue(key, out var value) ? value : null;

        public string Text(string key) => Get(key) as string;

        public bool Flag(string key) => Get(key) as bool? ?? false;

        public long Integer(string key) => Get(key) as long? ?? 0;

        public double Number(string key) => Get(key) as double? ?? Integer(key);

        public IEnumerable<JsonObject> Objects(string key) =>
            (Get(key) as List<object> ?? new List<object>()).ConvertAll(From);
    }
}
