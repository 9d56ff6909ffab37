using System.Collections.Generic;
using UnityEngine;

namespace Tickwarden
{
    /// <summary>
    /// A part of an entity, named after its class, whose [Replicable] properties go from the client
    /// that has authority to all others. It may be added and destroyed at any time.
    /// </summary>
    [RequireComponent(typeof(NetworkEntity))]
    public abstract class NetworkComponent : MonoBehaviour
    {
        private List<ReplicatedProperty> _properties;

        /// <summary>The entity that it belongs to.</summary>
        public NetworkEntity Entity { get; internal set; }

        internal string ComponentName { get; private set; }

        /// <summary>Whether the entity added it because the server listed it, and so may destroy it.</summary>
        internal bool FollowsServer { get; set; }

        /// <summary>Joins the entity. An override must call this.</summary>
        protected virtual void Awake() => GetComponent<NetworkEntity>().Attach(this);

        /// <summary>The entity has its id and its authority, and this has its first values.</summary>
        protected virtual void OnNetworkSpawn()
        {
        }

        /// <summary>Asked once a tick under local authority. False holds back changes to the properties.</summary>
        protected virtual bool ShouldUpdateProperty() => true;

        internal void Begin()
        {
            ComponentName = GetType().Name;
            _properties = ReplicatedProperty.AllOf(this);
            if (Entity.HasLocalAuthority && !FollowsServer) CaptureAll(Entity.Local);
            else Apply(Entity.State);
            OnNetworkSpawn();
        }

        /// <summary>Runs every frame under local authority.</summary>
        internal virtual void Capture(LocalEntity local, bool isNewTick)
        {
            if (isNewTick && ShouldUpdateProperty()) CaptureAll(local);
        }

        internal virtual void CaptureAll(LocalEntity local)
        {
            local.AddComponent(ComponentName);
            foreach (var property in _properties) local.Set(ComponentName, property.Name, property.Capture());
        }

        /// <summary>Takes on the server's state: a remote entity's new components, or a correction.</summary>
        internal virtual void Apply(EntityState state)
        {
            foreach (var property in _properties) property.Apply(state.Components.Get(ComponentName, property.Name));
        }

        /// <summary>Runs every frame under remote authority.</summary>
        internal virtual void Draw(TickwardenClient client)
        {
        }
    }
}
