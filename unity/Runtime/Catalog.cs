using System;
using System.Collections.Generic;

namespace Tickwarden
{
    /// <summary>All that a name from the network may create, since other players choose those names.</summary>
    internal sealed class Catalog
    {
        private readonly Dictionary<string, NetworkEntity> _prefabs = new Dictionary<string, NetworkEntity>();
        private readonly Dictionary<string, Type> _components = new Dictionary<string, Type>();

        public NetworkEntity DefaultPrefab { get; set; }

        public void AddPrefab(NetworkEntity prefab) => _prefabs[prefab.Kind] = prefab;

        public void AddComponent(Type type) => _components[type.Name] = type;

        public NetworkEntity PrefabFor(string kind) =>
            _prefabs.TryGetValue(kind, out var prefab) ? prefab : DefaultPrefab;

        public Type ComponentNamed(string name) => _components.TryGetValue(name, out var type) ? type : null;
    }
}
