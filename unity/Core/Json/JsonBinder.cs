using System;
using System.Collections;
using System.Collections.Generic;
using System.Globalization;

namespace Tickwarden
{
    /// <summary>Turns what the parser made into a value of a game's own type.</summary>
    internal static class JsonBinder
    {
        public static object Bind(object value, Type type)
        {
            var nullable = Nullable.GetUnderlyingType(type);
            if (value == null && (nullable != null || !type.IsValueType)) return null;
            try
            {
                return BindValue(value, nullable ?? type) ?? throw Mismatch(type, null);
            }
            catch (Exception error) when (error is OverflowException || error is ArgumentException)
            {
                throw Mismatch(type, error);
            }
        }

        /// <summary>Returns null if the value is of another shape than the type.</summary>
        private static object BindValue(object value, Type type)
        {
            if (value == null || type == typeof(object) || type == value.GetType()) return value;
            if (value is string) return BindText((string)value, type);
            if (value is long || value is double) return BindNumber(value, type);
            if (value is List<object>) return BindArray((List<object>)value, type);
            var members = value as JsonObject;
            if (members == null || type.IsPrimitive || type.IsEnum) return null;
            if (!typeof(IEnumerable).IsAssignableFrom(type)) return BindObject(members, type);
            return IsGeneric(type, typeof(Dictionary<,>)) ? BindDictionary(members, type) : null;
        }

        private static object BindText(string text, Type type)
        {
            var invariant = CultureInfo.InvariantCulture;
            if (type.IsEnum) return Enum.Parse(type, text.Replace("_", ""), true);
            if (type == typeof(Guid)) return Guid.Parse(text);
            if (type == typeof(char)) return char.Parse(text);
            if (type == typeof(DateTimeOffset)) return DateTimeOffset.Parse(text, invariant);
            if (type != typeof(DateTime)) return null;
            return DateTime.Parse(text, invariant, DateTimeStyles.RoundtripKind);
        }

        private static object BindNumber(object number, Type type)
        {
            var isReal = type == typeof(float) || type == typeof(double) || type == typeof(decimal);
            if (!isReal)
            {
                if (Convert.ToDouble(number) % 1 != 0) return null;
                if (type.IsEnum) return Enum.ToObject(type, Convert.ToInt64(number));
                if (!type.IsPrimitive || type == typeof(bool) || type == typeof(char)) return null;
            }
            var bound = Convert.ChangeType(number, type, CultureInfo.InvariantCulture);
            return double.IsInfinity(Convert.ToDouble(bound)) ? null : bound;
        }

        private static object BindArray(List<object> items, Type type)
        {
            if (type.IsArray)
            {
                var element = type.GetElementType();
                var array = Array.CreateInstance(element, items.Count);
                for (var i = 0; i < items.Count; i++) array.SetValue(Bind(items[i], element), i);
                return array;
            }
            if (!IsGeneric(type, typeof(List<>))) return null;
            var list = (IList)Create(type);
            foreach (var item in items) list.Add(Bind(item, type.GetGenericArguments()[0]));
            return list;
        }

        private static object BindDictionary(JsonObject members, Type type)
        {
            var types = type.GetGenericArguments();
            var dictionary = (IDictionary)Create(type);
            foreach (var member in members)
            {
                var key = BindValue(member.Key, types[0]) ?? Json.Read(member.Key, types[0]);
                dictionary[key] = Bind(member.Value, types[1]);
            }
            return dictionary;
        }

        private static object BindObject(JsonObject values, Type type)
        {
            var members = JsonMember.Of(type);
            if (members.Count == 0 && values.Count > 0) throw Unusable(type, "public members");
            var target = Create(type);
            foreach (var value in values)
            {
                var member = members.Find(each => each.Name == value.Key)
                    ?? members.Find(each => each.Matches(value.Key));
                member?.Set(target, Bind(value.Value, member.Type));
            }
            return target;
        }

        private static object Create(Type type)
        {
            try
            {
                return Activator.CreateInstance(type, true);
            }
            catch (MemberAccessException)
            {
                throw Unusable(type, "constructor without parameters");
            }
        }

        private static bool IsGeneric(Type type, Type definition) =>
            type.IsGenericType && type.GetGenericTypeDefinition() == definition;

        private static FormatException Mismatch(Type type, Exception cause) =>
            new FormatException($"The JSON does not fit {type}", cause);

        private static FormatException Unusable(Type type, string missing) =>
            new FormatException($"{type} has no {missing}. If only a build says so, add it to a link.xml");
    }
}
