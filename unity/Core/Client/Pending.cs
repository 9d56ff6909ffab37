using System;
using System.Collections.Generic;
using System.Runtime.CompilerServices;

namespace Tickwarden
{
    /// <summary>
    /// A request on its way. Await it, or give it callbacks: either way your code goes on inside
    /// Tick. It is no Task, so it needs no thread pool, which WebGL lacks.
    /// </summary>
    public sealed class Pending<T> : INotifyCompletion
    {
        private readonly Dispatcher _dispatcher;
        private readonly string _name;
        private readonly List<Action> _continuations = new List<Action>();
        private T _result;

        internal Pending(Dispatcher dispatcher, string name)
        {
            _dispatcher = dispatcher;
            _name = name;
        }

        /// <summary>Whether it has succeeded or failed.</summary>
        public bool IsCompleted { get; private set; }

        /// <summary>Why it failed, or null.</summary>
        public TickwardenException Error { get; private set; }

        /// <summary>Calls one of the two. Without <paramref name="failed"/>, a failure is logged.</summary>
        public void Then(Action<T> succeeded, Action<TickwardenException> failed = null) => OnCompleted(() =>
        {
            if (Error == null) succeeded?.Invoke(_result);
            else if (failed != null) failed(Error);
            else LogFailure();
        });

        /// <summary>The result, once it has completed.</summary>
        /// <exception cref="TickwardenException">It failed.</exception>
        public T GetResult()
        {
            if (!IsCompleted) throw new InvalidOperationException($"{_name} has not completed");
            if (Error != null) throw Error;
            return _result;
        }

        /// <summary>For <c>await</c>.</summary>
        public Pending<T> GetAwaiter() => this;

        /// <summary>For <c>await</c>.</summary>
        public void OnCompleted(Action continuation)
        {
            if (IsCompleted) _dispatcher.Post(continuation);
            else _continuations.Add(continuation);
        }

        internal void Succeed(T result)
        {
            _result = result;
            Complete();
        }

        internal void Fail(TickwardenException error)
        {
            Error = error;
            if (_continuations.Count == 0) LogFailure();
            Complete();
        }

        private void Complete()
        {
            IsCompleted = true;
            foreach (var continuation in _continuations) _dispatcher.Run(continuation);
            _continuations.Clear();
        }

        private void LogFailure() => _dispatcher.Log.Warning($"{_name} failed: {Error.Message}");
    }
}
