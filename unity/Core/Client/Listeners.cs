using System;

namespace Tickwarden
{
    /// <summary>An event whose listeners cannot harm each other, and which allocates nothing to raise.</summary>
    internal sealed class Listeners<T>
    {
        private readonly ILog _log;

        /// <summary>Replaced and never edited, so that listeners may come and go during Raise.</summary>
        private Delegate[] _listeners = new Delegate[0];
        private Delegate _combined;

        public Listeners(ILog log)
        {
            _log = log;
        }

        public bool IsEmpty => _listeners.Length == 0;

        public void Add(Delegate listener) => Replace(Delegate.Combine(_combined, listener));

        public void Remove(Delegate listener) => Replace(Delegate.Remove(_combined, listener));

        public void Raise(T value)
        {
            foreach (var listener in _listeners)
            {
                try
                {
                    if (listener is Action) ((Action)listener)();
                    else ((Action<T>)listener)(value);
                }
                catch (Exception error)
                {
                    _log.Error(error);
                }
            }
        }

        private void Replace(Delegate combined)
        {
            _combined = combined;
            _listeners = combined?.GetInvocationList() ?? new Delegate[0];
        }
    }
}
