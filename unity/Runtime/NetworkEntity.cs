using System;
using System.Collections.Generic;
using UnityEngine;

namespace Tickwarden
{
    /// <summary>The root of a prefab that <see cref="NetworkManager"/> spawns for an entity.</summary>
    [DisallowMultipleComponent]
    public sealed class NetworkEntity : MonoBehaviour
    {
        [SerializeField, Tooltip("Other clients spawn their prefab of the same kind.")]
        private string _kind = "";

        private readonly List<NetworkComponent> _components = new List<NetworkComponent>();
        private readonly Queue<NetworkComponent> _newcomers = new Queue<NetworkComponent>();
        private Catalog _catalog;
        private int _appliedVersion;

        /// <summary>What this prefab is for. Changing it on a spawned entity has no effect.</summary>
        public string Kind
        {
            get { return _kind; }
            set { _kind = value; }
        }

        /// <summary>The same on every client. Like the authority, it is set after Awake and before Start.</summary>
        public Guid NetworkId => State?.Id ?? Guid.Empty;

        /// <summary>Whether this client controls it.</summary>
        public bool HasLocalAuthority => Local != null;

        /// <summary>Its state as the network has it, including components that no class stands for.</summary>
        public EntityState State { get; private set; }

        internal LocalEntity Local { get; private set; }

        internal void Bind(EntityState state, LocalEntity local, Catalog catalog)
        {
            State = state;
            Local = local;
            _catalog = catalog;
            // The components of an inactive object have not had their Awake.
            foreach (var component in GetComponents<NetworkComponent>()) Attach(component);
            gameObject.SetActive(true);
            if (local == null) Apply();
            else Sweep();
        }

        internal void Attach(NetworkComponent component)
        {
            if (component.Entity != null) return;
            component.Entity = this;
            _newcomers.Enqueue(component);
        }

        internal void Capture(bool isNewTick)
        {
            Sweep();
            foreach (var component in _components) component.Capture(Local, isNewTick);
        }

        internal void Draw(TickwardenClient client)
        {
            if (State.Components.Version != _appliedVersion) Apply();
            else Sweep();
            foreach (var component in _components) component.Draw(client);
        }

        /// <summary>Makes the object match its state.</summary>
        internal void Apply()
        {
            _appliedVersion = State.Components.Version;
            Sweep();
            foreach (var component in _components)
            {
                if (component.FollowsServer && !State.Components.Has(component.ComponentName)) Destroy(component);
                else component.Apply(State);
            }
            foreach (var componentName in new List<string>(State.Components.Names)) AddIfMissing(componentName);
            Sweep();
        }

        private void AddIfMissing(string componentName)
        {
            var type = _catalog.ComponentNamed(componentName);
            if (type == null || GetComponent(type) != null) return;
            var component = (NetworkComponent)gameObject.AddComponent(type);
            component.FollowsServer = true;
            Attach(component);
        }

        /// <summary>The only place where the list changes, so a game's code cannot upset a loop over it.</summary>
        private void Sweep()
        {
            for (var i = _components.Count - 1; i >= 0; i--)
            {
                if (_components[i] != null) continue;
                var componentName = _components[i].ComponentName;
                _components.RemoveAt(i);
                // Destroy waits for the end of the frame, by when a replacement may have joined.
                if (!Has(componentName)) Local?.RemoveComponent(componentName);
            }
            while (_newcomers.Count > 0) Begin(_newcomers.Dequeue());
        }

        private bool Has(string componentName) => _components.Exists(each => each.ComponentName == componentName);

        private void Begin(NetworkComponent component)
        {
            if (component == null) return;
            _components.Add(component);
            try
            {
                component.Begin();
            }
            catch (Exception error)
            {
                Debug.LogException(error);
            }
        }
    }
}
