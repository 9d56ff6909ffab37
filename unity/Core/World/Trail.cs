using System;

namespace Tickwarden
{
    /// <summary>An entity's last few moves, in a ring.</summary>
    internal sealed class Trail
    {
        /// <summary>Moves kept beyond those that the delay needs, for snapshots that come in a burst.</summary>
        private const int SpareMoves = 4;

        private readonly int _capacity;
        private Move[] _moves;
        private int _next;
        private int _count;
        private Placement _latest;
        private string _teleport;

        public Trail(EntityState entity, double delay)
        {
            _capacity = (int)Math.Ceiling(delay) + SpareMoves;
            Reset(entity);
        }

        public void Reset(EntityState entity)
        {
            _count = 0;
            _latest = entity.Placement;
            _teleport = entity.Teleport;
        }

        public void Record(EntityState entity, int start, int end)
        {
            var to = entity.Placement;
            var isJump = entity.Teleport != _teleport;
            _teleport = entity.Teleport;
            if (to.SameAs(_latest)) return;
            // Most of a world never moves, and needs no ring.
            if (_moves == null) _moves = new Move[_capacity];
            _moves[_next] = new Move { Start = start, End = end, From = _latest, To = to, IsJump = isJump };
            _next = (_next + 1) % _capacity;
            _count = Math.Min(_count + 1, _capacity);
            _latest = to;
        }

        public Placement Sample(double tick, double teleportDistance)
        {
            for (var age = _count; age > 0; age--)
            {
                var move = _moves[(_next - age + _capacity) % _capacity];
                if (tick >= move.End) continue;
                var isJump = move.IsJump || move.From.DistanceTo(move.To) > teleportDistance;
                if (isJump || tick <= move.Start) return move.From;
                return move.From.Toward(move.To, (tick - move.Start) / (move.End - move.Start));
            }
            return _latest;
        }

        private struct Move
        {
            public int Start;
            public int End;
            public Placement From;
            public Placement To;
            public bool IsJump;
        }
    }
}
