using System;
using System.Collections.Generic;
using UnityEngine;

namespace Tickwarden
{
    /// <summary>Keeps one object in the scene for each entity that somebody else controls.</summary>
    internal sealed class RemoteObjects
    {
        private readonly Dictionary<Guid, Replica> _replicas = new Dictionary<Guid, Replica>();
        private readonly TickwardenClient _client;
        private readonly Catalog _catalog;

        public RemoteObjects(TickwardenClient client, Catalog catalog)
        {
            _client = client;
            _catalog = catalog;
            client.EntityAdded += Add;
            client.EntityRemoved += Remove;
        }

        public NetworkEntity Find(Guid id) => _replicas.TryGetValue(id, out var replica) ? replica.Object : null;

        public void Draw()
        {
            foreach (var replica in _replicas.Values)
            {
                try
                {
                    // Not on EntityAdded: this also brings back what the load of a scene has destroyed,
                    // and spawns nothing for what came and went while no frames ran.
                    if (replica.Object == null || replica.Kind != replica.State.Kind) Spawn(replica);
                    if (replica.Object != null) replica.Object.Draw(_client);
                }
                catch (Exception error)
                {
                    Debug.LogException(error);
                }
            }
        }

        public void DestroyAll()
        {
            foreach (var replica in _replicas.Values) Destroy(replica);
        }

        private void Add(EntityState state)
        {
            if (!state.IsLocal) _replicas[state.Id] = new Replica { State = state };
        }

        private void Remove(EntityState state)
        {
            if (_replicas.TryGetValue(state.Id, out var replica)) Destroy(replica);
            _replicas.Remove(state.Id);
        }

        private void Spawn(Replica replica)
        {
            Destroy(replica);
            var state = replica.State;
            var prefab = _catalog.PrefabFor(state.Kind);
            if (prefab == null) return;
            replica.Kind = state.Kind;
            replica.Object = UnityEngine.Object.Instantiate(
                prefab,
                state.Position?.ToUnity() ?? prefab.transform.position,
                state.Rotation?.ToUnity() ?? prefab.transform.rotation);
            replica.Object.Bind(state, null, _catalog);
        }

        private static void Destroy(Replica replica)
        {
            if (replica.Object != null) UnityEngine.Object.Destroy(replica.Object.gameObject);
            replica.Object = null;
        }

        private sealed class Replica
        {
            public EntityState State;
            public NetworkEntity Object;

            /// <summary>The kind that the object was spawned for.</summary>
            public string Kind;
        }
    }
}
