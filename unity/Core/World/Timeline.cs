using System;

namespace Tickwarden
{
    /// <summary>
    /// Says which moment of the server's time to draw: a little late, and paced by ticks and not by
    /// when snapshots arrive, so that jitter does not show. It never runs back, or ahead of the server.
    /// </summary>
    internal sealed class Timeline
    {
        /// <summary>How much of a snapshot's lateness is put down to a slower route, and not to jitter.</summary>
        private const double Drift = 0.05;

        private readonly double _delay;

        /// <summary>The local time at which tick 0 would have arrived by the quickest route.</summary>
        private double _origin;
        private int? _lastTick;

        public Timeline(double delay)
        {
            _delay = delay;
        }

        public double ShownTick { get; private set; }

        /// <summary>Returns the tick before this one, or null if this one is a fresh start.</summary>
        public int? Record(int tick, double now, double timeStep)
        {
            var before = tick > _lastTick ? _lastTick : null;
            var origin = now - tick * timeStep;
            _origin = before == null ? origin : Math.Min(origin, _origin + (origin - _origin) * Drift);
            if (before == null) ShownTick = tick - _delay;
            _lastTick = tick;
            return before;
        }

        public void Advance(double now, double timeStep)
        {
            if (_lastTick == null) return;
            var due = (now - _origin) / timeStep - _delay;
            ShownTick = Math.Min(Math.Max(ShownTick, due), _lastTick.Value);
        }

        /// <summary>Makes the next snapshot a fresh start.</summary>
        public void Reset() => _lastTick = null;
    }
}
