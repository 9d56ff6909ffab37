using System;
using System.Collections;
using System.Globalization;
using System.Text;

namespace Tickwarden
{
    /// <summary>Turns any value into text.</summary>
    internal static class JsonWriter
    {
        public static void Write(StringBuilder text, object value, int depth)
        {
            if (depth > Json.MaxDepth) throw new ArgumentException("The value is too deep, or a cycle");
            if (value == null) text.Append("null");
            else if (value is bool) text.Append((bool)value ? "true" : "false");
            else if (value is string || value is char || value is Guid) Quote(text, value.ToString());
            else if (value is DateTime || value is DateTimeOffset) Quote(text, Format(value, "o"));
            else if (value is Enum) text.Append(Format(Convert.ToInt64(value), null));
            else if (value is float || value is double) WriteReal(text, value);
            else if (value is decimal || value.GetType().IsPrimitive) text.Append(Format(value, null));
            else if (value is IDictionary) WriteObject(text, (IDictionary)value, depth);
            else if (value is IEnumerable) WriteArray(text, (IEnumerable)value, depth);
            else WriteObject(text, MembersOf(value), depth);
        }

        private static void WriteReal(StringBuilder text, object value)
        {
            var number = Convert.ToDouble(value);
            if (double.IsNaN(number) || double.IsInfinity(number))
            {
                throw new ArgumentException("JSON has no NaN and no infinity");
            }
            text.Append(Format(value, "R"));
        }

        private static JsonObject MembersOf(object value)
        {
            var members = new JsonObject();
            foreach (var member in JsonMember.Of(value.GetType())) members[member.Name] = member.Get(value);
            return members;
        }

        private static void WriteObject(StringBuilder text, IDictionary members, int depth)
        {
            var separator = "";
            text.Append('{');
            foreach (DictionaryEntry member in members)
            {
                Quote(text.Append(separator), Convert.ToString(member.Key, CultureInfo.InvariantCulture));
                Write(text.Append(':'), member.Value, depth + 1);
                separator = ",";
            }
            text.Append('}');
        }

        private static void WriteArray(StringBuilder text, IEnumerable items, int depth)
        {
            var separator = "";
            text.Append('[');
            foreach (var item in items)
            {
                Write(text.Append(separator), item, depth + 1);
                separator = ",";
            }
            text.Append(']');
        }

        private static void Quote(StringBuilder text, string value)
        {
            text.Append('"');
            foreach (var letter in value)
            {
                if (letter == '"' || letter == '\\') text.Append('\\').Append(letter);
                else if (letter < ' ') text.Append("\\u").Append(Format((int)letter, "x4"));
                else text.Append(letter);
            }
            text.Append('"');
        }

        private static string Format(object value, string format) =>
            ((IFormattable)value).ToString(format, CultureInfo.InvariantCulture);
    }
}
