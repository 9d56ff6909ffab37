using System;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;

namespace UnityEngine
{
    public class Object
    {
        internal bool IsDestroyed;

        // A destroyed object equals null.
        public static bool operator ==(Object a, Object b) => ReferenceEquals(Alive(a), Alive(b));
        public static bool operator !=(Object a, Object b) => !(a == b);
        public override bool Equals(object other) => this == other as Object;
        public override int GetHashCode() => base.GetHashCode();

        /// <summary>Takes effect at the end of the frame.</summary>
        public static void Destroy(Object target) => Engine.Doomed.Enqueue(target);

        public static T FindObjectOfType<T>() where T : Object =>
            Engine.Components.Where(each => each.gameObject.activeSelf).OfType<T>().FirstOrDefault();

        public static T FindAnyObjectByType<T>() where T : Object => FindObjectOfType<T>();

        /// <summary>Copies only what Unity serialises, and runs Awake before it returns.</summary>
        public static T Instantiate<T>(T original, Vector3 position, Quaternion rotation) where T : Object
        {
            var source = ((Component)(Object)original).gameObject;
            var copy = new GameObject();
            copy.SetActive(false);
            copy.transform.SetPositionAndRotation(position, rotation);
            foreach (var behaviour in source.GetComponents<MonoBehaviour>())
            {
                var twin = copy.AddComponent(behaviour.GetType());
                foreach (var field in SerializedFields(behaviour.GetType()))
                {
                    field.SetValue(twin, field.GetValue(behaviour));
                }
            }
            copy.SetActive(source.activeSelf);
            return copy.GetComponent<T>();
        }

        private static IEnumerable<FieldInfo> SerializedFields(Type type) =>
            type.GetFields(Engine.AnyMember).Where(field => field.IsPublic || field.IsDefined(typeof(SerializeField)));

        private static Object Alive(Object target) => (object)target == null || target.IsDestroyed ? null : target;
    }

    public sealed class GameObject : Object
    {
        internal readonly List<Component> Components = new List<Component>();

        public GameObject()
        {
            transform = AddComponent<Transform>();
        }

        public Transform transform { get; }
        public bool activeSelf { get; private set; } = true;

        public static GameObject CreatePrimitive(PrimitiveType type) => new GameObject();

        public void SetActive(bool value)
        {
            activeSelf = value;
            if (value) foreach (var behaviour in GetComponents<MonoBehaviour>()) behaviour.Wake();
        }

        public T AddComponent<T>() where T : Component => (T)AddComponent(typeof(T));

        public Component AddComponent(Type componentType)
        {
            var required = componentType.GetCustomAttribute<RequireComponent>()?.Type;
            if (required != null && !Components.Exists(required.IsInstanceOfType)) AddComponent(required);
            var component = (Component)Activator.CreateInstance(componentType);
            component.Owner = this;
            Components.Add(component);
            Engine.Add(component);
            if (activeSelf) (component as MonoBehaviour)?.Wake();
            return component;
        }

        public T GetComponent<T>() => GetComponents<T>().FirstOrDefault();
        public T[] GetComponents<T>() => Components.OfType<T>().ToArray();
    }

    public class Component : Object
    {
        internal GameObject Owner;

        public GameObject gameObject => IsDestroyed ? throw new InvalidOperationException("It was destroyed") : Owner;
        public Transform transform => gameObject.transform;

        public T GetComponent<T>() => gameObject.GetComponent<T>();
        public T[] GetComponents<T>() => gameObject.GetComponents<T>();
        public Component GetComponent(Type type) => gameObject.Components.Find(type.IsInstanceOfType);
    }

    public sealed class Transform : Component
    {
        public Vector3 position { get; set; }
        public Quaternion rotation { get; set; } = new Quaternion(0, 0, 0, 1);
        public Transform parent { get; private set; }

        public void SetParent(Transform p) => parent = p;

        public void SetPositionAndRotation(Vector3 position, Quaternion rotation)
        {
            this.position = position;
            this.rotation = rotation;
        }
    }

    public class MonoBehaviour : Component
    {
        private readonly Dictionary<string, Action> _messages = new Dictionary<string, Action>();
        internal bool IsAwake;
        internal bool HasStarted;

        public bool enabled { get; set; } = true;

        internal void Wake()
        {
            if (IsAwake) return;
            IsAwake = true;
            Receive("Awake");
        }

        internal void Receive(string message)
        {
            if (!_messages.TryGetValue(message, out var handler))
            {
                var method = GetType().GetMethod(message, Engine.AnyMember);
                _messages[message] = handler = (Action)method?.CreateDelegate(typeof(Action), this);
            }
            handler?.Invoke();
        }
    }

    public sealed class TextAsset : Object
    {
        public string text { get; internal set; }
    }
}
