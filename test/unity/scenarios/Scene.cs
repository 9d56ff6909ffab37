using System;
using System.Collections.Generic;
using UnityEngine;

namespace Tickwarden.Tests
{
    internal class Living : NetworkComponent
    {
        [Replicable]
        public int Points { get; set; } = 10;
    }

    internal sealed class Health : Living
    {
        public string Spawned;

        [Replicable]
        public float Shield { get; set; }

        [Replicable]
        public string Title { get; set; }

        [Replicable]
        public Vector3 Aim { get; set; }

        protected override void OnNetworkSpawn() => Spawned += $"{Entity.HasLocalAuthority} {Points}";
    }

    internal sealed class Bag : NetworkComponent
    {
        [Replicable]
        public List<string> Items { get; set; } = new List<string>();
    }

    /// <summary>Sends its properties only when it joins.</summary>
    internal sealed class Ward : NetworkComponent
    {
        [Replicable]
        public int Level { get; set; }

        protected override bool ShouldUpdateProperty() => false;
    }

    /// <summary>Two players' managers in one scene, so that both ends can be looked at.</summary>
    internal sealed class Scene : Loop
    {
        public readonly NetworkEntity Hero = Prefab("hero", typeof(NetworkTransform), typeof(Health));
        public readonly NetworkManager Ada = new GameObject().AddComponent<NetworkManager>();
        public readonly NetworkManager Bob = new GameObject().AddComponent<NetworkManager>();

        public Scene(string url, string suffix = "")
        {
            Bob.RegisterPrefab(Hero);
            Join(Ada.Client, url, "ada" + suffix);
            Join(Bob.Client, url, "bob" + suffix);
        }

        public override TickwardenClient Client => Ada.Client;

        public static NetworkEntity Prefab(string kind, params Type[] components)
        {
            var prefab = new GameObject();
            prefab.SetActive(false);
            prefab.AddComponent<NetworkEntity>().Kind = kind;
            foreach (var type in components) prefab.AddComponent(type);
            return prefab.GetComponent<NetworkEntity>();
        }

        /// <summary>Spawns for Ada, and waits until Bob has the entity too.</summary>
        public NetworkEntity Spawn(NetworkEntity prefab)
        {
            NetworkEntity spawned = null;
            Ada.SpawnLocalEntity(prefab, (entity, isSuccess) => spawned = entity);
            Until(() => spawned != null && Twin(spawned) != null);
            return spawned;
        }

        public NetworkEntity Twin(NetworkEntity entity) => Bob.FindEntity(entity.NetworkId);

        protected override void Frame() => Engine.Frame();
    }
}
