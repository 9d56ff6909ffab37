using System;
using System.Collections.Generic;
using System.Reflection;

namespace Tickwarden
{
    /// <summary>A field or a property that travels as JSON.</summary>
    internal sealed class JsonMember
    {
        private const BindingFlags Public = BindingFlags.Instance | BindingFlags.Public;
        private const BindingFlags Private = BindingFlags.Instance | BindingFlags.NonPublic;

        public readonly string Name;
        public readonly Type Type;
        public readonly Func<object, object> Get;
        public readonly Action<object, object> Set;

        private JsonMember(
            MemberInfo member, Type type, Func<object, object> get, Action<object, object> set)
        {
            Name = member.GetCustomAttribute<JsonNameAttribute>()?.Name
                ?? char.ToLowerInvariant(member.Name[0]) + member.Name.Substring(1);
            Type = type;
            Get = get;
            Set = set;
        }

        /// <summary>The public fields, and the public properties that are not merely computed.</summary>
        public static List<JsonMember> Of(Type type)
        {
            var members = new List<JsonMember>();
            foreach (var field in type.GetFields(Public))
            {
                if (field.IsNotSerialized) continue;
                members.Add(new JsonMember(field, field.FieldType, field.GetValue, field.SetValue));
            }
            // The properties of a vector or a quaternion are other views of its fields.
            if (type.IsValueType && members.Count > 0) return members;

            foreach (var property in type.GetProperties(Public))
            {
                if (!property.CanRead || property.GetIndexParameters().Length > 0) continue;
                var set = SetterOf(property);
                if (set == null) continue;
                members.Add(new JsonMember(property, property.PropertyType, property.GetValue, set));
            }
            return members;
        }

        public bool Matches(string key) =>
            string.Equals(key.Replace("_", ""), Name.Replace("_", ""), StringComparison.OrdinalIgnoreCase);

        private static Action<object, object> SetterOf(PropertyInfo property)
        {
            if (property.CanWrite) return property.SetValue;
            // Compilers start the name of an automatic or anonymous property's field like this.
            var prefix = "<" + property.Name + ">";
            foreach (var field in property.DeclaringType.GetFields(Private))
            {
                if (field.Name.StartsWith(prefix, StringComparison.Ordinal)) return field.SetValue;
            }
            return null;
        }
    }
}
