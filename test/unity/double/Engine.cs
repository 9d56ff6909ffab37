using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Reflection;

namespace UnityEngine
{
    /// <summary>The player loop, and the tests' handles on it. This class alone is not Unity's.</summary>
    public static class Engine
    {
        internal const BindingFlags AnyMember = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

        public static readonly List<Component> Components = new List<Component>();
        public static readonly List<string> Problems = new List<string>();
        public static readonly List<string> Labels = new List<string>();
        public static readonly Dictionary<string, float> Axes = new Dictionary<string, float>();

        /// <summary>What the user does in the next frame: text by the label above its field, and a button.</summary>
        public static readonly Dictionary<string, string> Typed = new Dictionary<string, string>();
        public static string Clicked;

        internal static readonly Queue<Object> Doomed = new Queue<Object>();
        private static readonly List<Component> Running = new List<Component>();
        private static readonly Stopwatch Clock = Stopwatch.StartNew();

        public static void Frame()
        {
            var now = Clock.Elapsed.TotalSeconds;
            Time.deltaTime = (float)(now - Time.unscaledTimeAsDouble);
            Time.unscaledTimeAsDouble = now;
            Labels.Clear();
            Broadcast("Update");
            Broadcast("LateUpdate");
            Broadcast("OnGUI");
            Clicked = null;
            while (Doomed.Count > 0) Finish(Doomed.Dequeue());
        }

        /// <summary>Leaves play mode. Static fields stay, as they do with domain reload off.</summary>
        public static void Stop()
        {
            while (Components.Count > 0) Finish(Components[0].Owner);
            Doomed.Clear();
        }

        /// <summary>With scene reload off, an object gets OnDestroy and yet is played again.</summary>
        public static void Send(MonoBehaviour target, string message) => target.Receive(message);

        /// <summary>Edits a field in the inspector.</summary>
        public static void Inspect(MonoBehaviour target, string field, object value)
        {
            target.GetType().GetField(field, AnyMember).SetValue(target, value);
            target.Receive("OnValidate");
        }

        internal static void Add(Component component) =>
            Components.Insert(Components.FindLastIndex(each => OrderOf(each) <= OrderOf(component)) + 1, component);

        private static int OrderOf(Component component) =>
            component.GetType().GetCustomAttribute<DefaultExecutionOrder>()?.order ?? 0;

        private static void Broadcast(string message)
        {
            Running.Clear();
            foreach (var component in Components) Running.Add(component);
            foreach (var component in Running)
            {
                var behaviour = component as MonoBehaviour;
                if (behaviour == null || !behaviour.gameObject.activeSelf) continue;
                if (!behaviour.HasStarted) behaviour.Receive("Start");
                behaviour.HasStarted = true;
                if (behaviour.enabled) behaviour.Receive(message);
            }
        }

        /// <summary>Destroys at once.</summary>
        public static void Finish(Object target)
        {
            if (target.IsDestroyed) return;
            var component = target as Component;
            if (component == null) Array.ForEach(((GameObject)target).Components.ToArray(), Finish);
            else
            {
                var behaviour = component as MonoBehaviour;
                if (behaviour != null && behaviour.IsAwake) behaviour.Receive("OnDestroy");
                component.Owner.Components.Remove(component);
                Components.Remove(component);
            }
            target.IsDestroyed = true;
        }
    }
}
