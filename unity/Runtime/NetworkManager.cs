using System;
using UnityEngine;

namespace Tickwarden
{
    /// <summary>Told how a spawn went. The entity is null if it failed.</summary>
    public delegate void EntitySpawnCallback(NetworkEntity entity, bool isSuccess);

    /// <summary>Runs a client inside a scene: ticks it every frame, and gives its entities objects.</summary>
    [DisallowMultipleComponent]
    [DefaultExecutionOrder(-1000)]
    public sealed class NetworkManager : MonoBehaviour
    {
        [SerializeField, Tooltip("tcp://, tls://, ws:// or wss://")]
        private string _url = "tcp://127.0.0.1:4000";

        [SerializeField, Tooltip("Used instead in a WebGL build: ws:// or wss://")]
        private string _webUrl = "ws://127.0.0.1:4001";

        [SerializeField, Tooltip("For remote entities whose kind has no prefab. Without one, they are not shown.")]
        private NetworkEntity _entityPrefab = null;

        [SerializeField, Tooltip("For remote entities, each by the kind on its NetworkEntity.")]
        private NetworkEntity[] _prefabs = new NetworkEntity[0];

        [SerializeField, Range(0, 10), Tooltip("How many ticks behind the server remote entities are drawn.")]
        private float _interpolationDelay = 2;

        private TickwardenClient _client;
        private Catalog _catalog;
        private LocalObjects _local;
        private RemoteObjects _remote;

        /// <summary>
        /// The active manager, or null. It is searched for, so that nothing static outlives a play
        /// session: keep the result rather than asking every frame.
        /// </summary>
        public static NetworkManager Instance =>
#if UNITY_2023_1_OR_NEWER
            FindAnyObjectByType<NetworkManager>();
#else
            FindObjectOfType<NetworkManager>();
#endif

        /// <summary>For logins, channels, calls and events. The manager ticks it.</summary>
        public TickwardenClient Client => Prepared()._client;

        /// <summary>Whether requests can be made.</summary>
        public bool IsConnected => Client.State == ConnectionState.Connected;

        /// <summary>The length of the server's tick in seconds, once connected.</summary>
        public float TimeStep => (float)(Client.TimeStep / 1000);

        /// <summary>The URL that <see cref="Connect"/> uses on this platform.</summary>
        public string Url
        {
            get { return IsInBrowser ? _webUrl : _url; }
            set { _webUrl = _url = value; }
        }

        /// <summary>For remote entities whose kind has no prefab. Without one, they are not shown.</summary>
        public NetworkEntity DefaultPrefab
        {
            get { return _entityPrefab; }
            set { Prepared()._catalog.DefaultPrefab = _entityPrefab = value; }
        }

        private static bool IsInBrowser => Application.platform == RuntimePlatform.WebGLPlayer;

        /// <summary>Connects to <see cref="Url"/>.</summary>
        public Pending<bool> Connect() => Client.Connect(Url);

        /// <summary>Spawns remote entities of the prefab's kind from it.</summary>
        public void RegisterPrefab(NetworkEntity prefab) => Prepared()._catalog.AddPrefab(prefab);

        /// <summary>Lets entities gain and lose this component when their owner or the server says so.</summary>
        public void RegisterComponent<T>() where T : NetworkComponent => Prepared()._catalog.AddComponent(typeof(T));

        /// <summary>The object of an entity, or null.</summary>
        public NetworkEntity FindEntity(Guid id) => Prepared()._remote.Find(id) ?? _local.Find(id);

        /// <summary>Spawns an entity with local authority, where its prefab is. Destroy it to despawn it.</summary>
        public void SpawnLocalEntity(NetworkEntity prefab, EntitySpawnCallback onSpawned = null) =>
            SpawnLocalEntity(prefab, prefab.transform.position, prefab.transform.rotation, onSpawned);

        /// <summary>Spawns an entity with local authority, at a given place.</summary>
        public void SpawnLocalEntity(
            NetworkEntity prefab, Vector3 position, Quaternion rotation, EntitySpawnCallback onSpawned = null)
        {
            Client.Spawn(prefab.Kind).Then(
                local =>
                {
                    if (prefab == null)
                    {
                        local.Despawn();
                        FailSpawn("Its prefab has been destroyed", onSpawned);
                        return;
                    }
                    var spawned = _local.Spawn(local, prefab, position, rotation);
                    onSpawned?.Invoke(spawned, true);
                },
                error => FailSpawn(error.Message, onSpawned));
        }

        private static void FailSpawn(string why, EntitySpawnCallback onSpawned)
        {
            Debug.LogWarning($"Tickwarden: could not spawn an entity. {why}");
            onSpawned?.Invoke(null, false);
        }

        private void Update()
        {
            Client.Tick();
            _remote.Draw();
        }

        private void LateUpdate() => Prepared()._local.Capture();

        private void OnDestroy()
        {
            if (_client == null) return;
            _client.Dispose();
            _local.DestroyAll();
            _remote.DestroyAll();
            // With scene reload off, the editor plays this same object again.
            _client = null;
        }

        /// <summary>A script that asks for the client after OnDestroy leaves one with the old settings.</summary>
        private void OnValidate()
        {
            if (!Application.isPlaying && _client?.State == ConnectionState.Disconnected) _client = null;
        }

        /// <summary>On first use and not in Awake, so that the order of scripts does not matter.</summary>
        private NetworkManager Prepared()
        {
            if (_client != null) return this;
            _client = new TickwardenClient(new ClientOptions
            {
                Log = new UnityLog(),
                Clock = () => Time.unscaledTimeAsDouble * 1000,
                InterpolationDelay = _interpolationDelay,
            });
            _catalog = new Catalog { DefaultPrefab = _entityPrefab };
            foreach (var prefab in _prefabs)
            {
                if (prefab != null) _catalog.AddPrefab(prefab);
            }
            _local = new LocalObjects(_client, _catalog);
            _remote = new RemoteObjects(_client, _catalog);
            return this;
        }
    }
}
