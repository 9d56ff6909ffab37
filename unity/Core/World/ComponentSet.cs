using System.Collections.Generic;

namespace Tickwarden
{
    /// <summary>An entity's components: text, by component name and property name.</summary>
    public sealed class ComponentSet
    {
        internal const string Transform = "NetworkTransform";

        /// <summary>A property of the transform. A move in which its value changes is a jump.</summary>
        internal const string Teleport = "Teleport";

        internal readonly Dictionary<string, Dictionary<string, string>> ByName =
            new Dictionary<string, Dictionary<string, string>>();

        internal ComponentSet()
        {
        }

        /// <summary>Changes whenever anything in the set does.</summary>
        public int Version { get; private set; }

        /// <summary>The names of the components.</summary>
        public IReadOnlyCollection<string> Names => ByName.Keys;

        /// <summary>Whether the entity has that component.</summary>
        public bool Has(string component) => ByName.ContainsKey(component);

        /// <summary>A component's properties, or null if the entity lacks it.</summary>
        public IReadOnlyDictionary<string, string> PropertiesOf(string component) =>
            ByName.TryGetValue(component, out var properties) ? properties : null;

        /// <summary>A property's value, or null if the entity lacks it.</summary>
        public string Get(string component, string property)
        {
            if (!ByName.TryGetValue(component, out var properties)) return null;
            return properties.TryGetValue(property, out var value) ? value : null;
        }

        internal static bool IsReserved(string component, string property) =>
            component == Transform && (property == "Position" || property == "Rotation");

        internal bool Add(string component)
        {
            if (Has(component)) return false;
            ByName[component] = new Dictionary<string, string>();
            Version++;
            return true;
        }

        internal bool Set(string component, string property, string value)
        {
            if (Get(component, property) == value) return false;
            Add(component);
            ByName[component][property] = value;
            Version++;
            return true;
        }

        internal bool Remove(string component)
        {
            if (!ByName.Remove(component)) return false;
            Version++;
            return true;
        }

        internal void Clear()
        {
            ByName.Clear();
            Version++;
        }

        internal bool CopyFrom(ComponentSet other)
        {
            if (SameAs(other)) return false;
            Clear();
            foreach (var component in other.ByName)
            {
                ByName[component.Key] = new Dictionary<string, string>(component.Value);
            }
            return true;
        }

        private bool SameAs(ComponentSet other)
        {
            if (ByName.Count != other.ByName.Count) return false;
            foreach (var component in ByName)
            {
                if (other.PropertiesOf(component.Key)?.Count != component.Value.Count) return false;
                foreach (var property in component.Value)
                {
                    if (other.Get(component.Key, property.Key) != property.Value) return false;
                }
            }
            return true;
        }
    }
}
