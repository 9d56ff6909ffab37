using System;
using System.Text;

namespace Tickwarden
{
    /// <summary>Reads the encoding's values, and throws FormatException at anything malformed.</summary>
    internal sealed class ByteReader
    {
        private const long MaxVarint = (1L << 53) - 1;

        private byte[] _bytes;
        private int _at;
        private int _end;

        public bool IsDone => _at == _end;

        public ByteReader Reset(byte[] bytes, int offset, int count)
        {
            _bytes = bytes;
            _at = offset;
            _end = offset + count;
            return this;
        }

        public bool StartsWith(byte[] prefix)
        {
            if (_end - _at < prefix.Length) return false;
            for (var i = 0; i < prefix.Length; i++)
            {
                if (_bytes[_at + i] != prefix[i]) return false;
            }
            return true;
        }

        public byte Byte()
        {
            if (IsDone) throw CutShort();
            return _bytes[_at++];
        }

        public long Varint()
        {
            long value = 0;
            for (var shift = 0; shift < 56; shift += 7)
            {
                long next = Byte();
                value |= (next & 0x7f) << shift;
                if (value > MaxVarint) break;
                if (next < 0x80) return value;
            }
            throw new FormatException("A varint is too large");
        }

        public long Signed()
        {
            var zigzag = Varint();
            return (zigzag >> 1) ^ -(zigzag & 1);
        }

        public double Float64()
        {
            long bits = 0;
            for (var shift = 0; shift < 64; shift += 8) bits |= (long)Byte() << shift;
            return BitConverter.Int64BitsToDouble(bits);
        }

        public Guid Guid() => new Guid(
            (BigEndian16() << 16) | BigEndian16(), (short)BigEndian16(), (short)BigEndian16(),
            Byte(), Byte(), Byte(), Byte(), Byte(), Byte(), Byte(), Byte());

        public string String() => Text(Varint());

        public string Rest() => Text(_end - _at);

        private int BigEndian16() => (Byte() << 8) | Byte();

        private string Text(long length)
        {
            if (length > _end - _at) throw CutShort();
            var text = Encoding.UTF8.GetString(_bytes, _at, (int)length);
            _at += (int)length;
            return text;
        }

        private static FormatException CutShort() => new FormatException("A frame is cut short");
    }
}
