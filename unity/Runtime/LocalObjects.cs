using System;
using System.Collections.Generic;
using UnityEngine;

namespace Tickwarden
{
    /// <summary>Keeps the entities that this client controls in step with their objects.</summary>
    internal sealed class LocalObjects
    {
        private readonly List<NetworkEntity> _objects = new List<NetworkEntity>();
        private readonly TickwardenClient _client;
        private readonly Catalog _catalog;
        private int _capturedTick;

        public LocalObjects(TickwardenClient client, Catalog catalog)
        {
            _client = client;
            _catalog = catalog;
            client.Corrected += OnCorrected;
        }

        public NetworkEntity Find(Guid id) => _objects.Find(each => each.NetworkId == id);

        public NetworkEntity Spawn(LocalEntity local, NetworkEntity prefab, Vector3 position, Quaternion rotation)
        {
            var spawned = UnityEngine.Object.Instantiate(prefab, position, rotation);
            _objects.Add(spawned);
            spawned.Bind(local.State, local, _catalog);
            return spawned;
        }

        public void Capture()
        {
            var isNewTick = _client.ServerTick != _capturedTick;
            _capturedTick = _client.ServerTick;
            for (var i = _objects.Count - 1; i >= 0; i--)
            {
                var entity = _objects[i];
                if (entity == null || !entity.Local.IsSpawned)
                {
                    _objects.RemoveAt(i);
                    Destroy(entity);
                }
                else Capture(entity, isNewTick);
            }
        }

        public void DestroyAll() => _objects.ForEach(Destroy);

        private void OnCorrected(LocalEntity local)
        {
            var entity = Find(local.State.Id);
            if (entity != null) entity.Apply();
        }

        private static void Capture(NetworkEntity entity, bool isNewTick)
        {
            try
            {
                entity.Capture(isNewTick);
            }
            catch (Exception error)
            {
                Debug.LogException(error);
            }
        }

        /// <summary>A destroyed object equals null, but its C# side can still be read.</summary>
        private static void Destroy(NetworkEntity entity)
        {
            entity.Local.Despawn();
            if (entity != null) UnityEngine.Object.Destroy(entity.gameObject);
        }
    }
}
