using System;
using System.Collections.Generic;
using System.Reflection;
using UnityEngine;

namespace Tickwarden
{
    /// <summary>One [Replicable] property of one component, and the text that stands for its value.</summary>
    internal class ReplicatedProperty
    {
        private const BindingFlags Declared =
            BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

        private readonly NetworkComponent _owner;
        private readonly PropertyInfo _property;
        private string _text;

        private ReplicatedProperty(NetworkComponent owner, PropertyInfo property)
        {
            _owner = owner;
            _property = property;
            Name = property.Name;
        }

        public string Name { get; }

        public static List<ReplicatedProperty> AllOf(NetworkComponent owner)
        {
            var all = new List<ReplicatedProperty>();
            for (var type = owner.GetType(); type != typeof(NetworkComponent); type = type.BaseType)
            {
                foreach (var property in type.GetProperties(Declared))
                {
                    if (!property.IsDefined(typeof(ReplicableAttribute), false)) continue;
                    if (all.Exists(each => each.Name == property.Name)) continue;
                    if (property.CanRead && property.CanWrite) all.Add(Create(owner, property));
                    else Debug.LogError($"{type.Name}.{property.Name} needs a getter and a setter to be [Replicable]");
                }
            }
            return all;
        }

        /// <summary>The value as it is now, as text.</summary>
        public string Capture()
        {
            if (MayHaveChanged() || _text == null) _text = Json.Write(_property.GetValue(_owner));
            return _text;
        }

        /// <summary>Sets the property, if the text is new. Another client may have sent anything.</summary>
        public void Apply(string text)
        {
            if (text == null || text == _text) return;
            _text = text;
            try
            {
                _property.SetValue(_owner, Parse(text));
            }
            catch (FormatException error)
            {
                Debug.LogWarning($"Tickwarden: {_owner.ComponentName}.{Name} keeps its value. {error.Message}");
            }
            catch (TargetInvocationException error)
            {
                Debug.LogException(error.InnerException);
            }
            // Takes note of the new value, so that it is not mistaken for a change to send.
            MayHaveChanged();
        }

        /// <summary>Since the last call.</summary>
        protected virtual bool MayHaveChanged() => true;

        // Each is spelt out, because IL2CPP can only run generic code that it has seen used.
        private static ReplicatedProperty Create(NetworkComponent owner, PropertyInfo property)
        {
            var type = property.PropertyType;
            if (type == typeof(bool)) return new Watched<bool>(owner, property);
            if (type == typeof(int)) return new Watched<int>(owner, property);
            if (type == typeof(long)) return new Watched<long>(owner, property);
            if (type == typeof(float)) return new Watched<float>(owner, property);
            if (type == typeof(double)) return new Watched<double>(owner, property);
            if (type == typeof(string)) return new Watched<string>(owner, property);
            if (type == typeof(Vector3)) return new Watched<Vector3>(owner, property);
            if (type == typeof(Quaternion)) return new Watched<Quaternion>(owner, property);
            return new ReplicatedProperty(owner, property);
        }

        /// <summary>A game on the server may well write a string without JSON's quotes.</summary>
        private object Parse(string text)
        {
            var isBare = text != "null" && !text.StartsWith("\"", StringComparison.Ordinal);
            return isBare && _property.PropertyType == typeof(string) ? text : Json.Read(text, _property.PropertyType);
        }

        /// <summary>Compares without boxing, so that a value that stays the same allocates nothing.</summary>
        private sealed class Watched<T> : ReplicatedProperty
        {
            private readonly Func<T> _get;
            private T _seen;

            public Watched(NetworkComponent owner, PropertyInfo property) : base(owner, property)
            {
                _get = (Func<T>)Delegate.CreateDelegate(typeof(Func<T>), owner, property.GetGetMethod(true));
            }

            protected override bool MayHaveChanged()
            {
                var before = _seen;
                _seen = _get();
                return !EqualityComparer<T>.Default.Equals(before, _seen);
            }
        }
    }
}
