using System;
using System.Collections.Generic;

namespace Tickwarden
{
    /// <summary>Runs a game's callbacks inside Tick, where one that throws harms nothing else.</summary>
    internal sealed class Dispatcher
    {
        private const int MaxPosted = 100000;

        private readonly Queue<Action> _posted = new Queue<Action>();

        public Dispatcher(ILog log)
        {
            Log = log;
        }

        public ILog Log { get; }

        public void Post(Action callback)
        {
            if (_posted.Count == MaxPosted) throw new InvalidOperationException("Tick is not being called");
            _posted.Enqueue(callback);
        }

        /// <summary>What these post in turn waits, so that a loop of retries cannot hang a frame.</summary>
        public void RunPosted()
        {
            for (var left = _posted.Count; left > 0; left--) Run(_posted.Dequeue());
        }

        public void Run(Action callback)
        {
            try
            {
                callback();
            }
            catch (Exception error)
            {
                Log.Error(error);
            }
        }
    }
}
