using System;
using System.Text;

namespace Tickwarden
{
    /// <summary>
    /// JSON for messages, events and replicated properties. No locale affects it, and it generates
    /// no code at run time, which IL2CPP could not run.
    /// </summary>
    public static class Json
    {
        // Above the 100 levels that a server may send.
        internal const int MaxDepth = 128;

        /// <summary>Writes a value. Members get a lower-case first letter.</summary>
        /// <exception cref="ArgumentException">JSON cannot hold it: a NaN, say, or a cycle.</exception>
        public static string Write(object value)
        {
            var text = new StringBuilder();
            JsonWriter.Write(text, value, 0);
            return text.ToString();
        }

        /// <summary>Reads a value. Members match whatever their case and underscores.</summary>
        /// <exception cref="FormatException">It is no JSON, or does not fit the type.</exception>
        public static T Read<T>(string json) => (T)Read(json, typeof(T));

        /// <summary>Like <see cref="Read{T}"/>, for a type that is known only at run time.</summary>
        public static object Read(string json, Type type) =>
            JsonBinder.Bind(JsonParser.Parse(json), type);
    }
}
