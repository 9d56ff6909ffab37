using System;
using System.Collections.Generic;

namespace Tickwarden
{
    /// <summary>Listeners to the game's events, each of which gets the data as its own type.</summary>
    internal sealed class Subscriptions
    {
        private readonly List<Subscription> _all = new List<Subscription>();
        private readonly Dispatcher _dispatcher;

        public Subscriptions(Dispatcher dispatcher)
        {
            _dispatcher = dispatcher;
        }

        public IDisposable Add<T>(string name, Action<T> listener)
        {
            if (listener == null) throw new ArgumentNullException(nameof(listener));
            var subscription = Find(name, listener);
            if (subscription != null) return subscription;
            subscription = new Subscription
            {
                Among = _all,
                Name = name,
                Listener = listener,
                Deliver = data => listener((T)JsonBinder.Bind(data, typeof(T))),
            };
            _all.Add(subscription);
            return subscription;
        }

        public void Remove(string name, Delegate listener) => Find(name, listener)?.Dispose();

        public void Raise(string name, object data)
        {
            foreach (var subscription in _all.FindAll(each => each.Name == name))
            {
                _dispatcher.Run(() => subscription.Deliver?.Invoke(data));
            }
        }

        private Subscription Find(string name, Delegate listener) =>
            _all.Find(each => each.Name == name && each.Listener.Equals(listener));

        private sealed class Subscription : IDisposable
        {
            public List<Subscription> Among;
            public string Name;
            public Delegate Listener;
            public Action<object> Deliver;

            public void Dispose()
            {
                Among.Remove(this);
                Deliver = null;
            }
        }
    }
}
