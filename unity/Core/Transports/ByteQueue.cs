#if !UNITY_WEBGL || UNITY_EDITOR
using System;

namespace Tickwarden
{
    /// <summary>Bytes in order, up to a bound. It grows only as far as it has to.</summary>
    internal sealed class ByteQueue
    {
        private readonly int _limit;
        private byte[] _bytes = new byte[16 * 1024];
        private int _start;

        public ByteQueue(int limit)
        {
            _limit = limit;
        }

        public int Count { get; private set; }

        public bool TryAdd(byte[] bytes, int count)
        {
            if (count > _limit - Count) return false;
            var needed = Count + count;
            if (_start + needed > _bytes.Length)
            {
                var target = needed > _bytes.Length ? new byte[Math.Min(2L * needed, _limit)] : _bytes;
                Buffer.BlockCopy(_bytes, _start, target, 0, Count);
                _bytes = target;
                _start = 0;
            }
            Buffer.BlockCopy(bytes, 0, _bytes, _start + Count, count);
            Count = needed;
            return true;
        }

        public int Take(byte[] buffer, int offset, int most)
        {
            var count = Math.Min(most, Count);
            Buffer.BlockCopy(_bytes, _start, buffer, offset, count);
            Count -= count;
            _start = Count == 0 ? 0 : _start + count;
            return count;
        }
    }
}
#endif
