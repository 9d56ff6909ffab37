using System;

namespace Tickwarden
{
    /// <summary>Cuts a stream, however it was split, into one line and then frames.</summary>
    internal sealed class FrameSplitter
    {
        private const int MaxFrameBytes = 64 * 1024 * 1024;

        private readonly ByteReader _body = new ByteReader();
        private byte[] _bytes = new byte[16 * 1024];
        private int _start;
        private int _end;
        private bool _hasReadLine;

        /// <summary>Takes what has arrived, and returns its size. <paramref name="more"/> may be left.</summary>
        public int Fill(IConnection connection, out bool more)
        {
            if (_start > 0) Buffer.BlockCopy(_bytes, _start, _bytes, 0, _end - _start);
            _end -= _start;
            _start = 0;
            if (_end > MaxFrameBytes) throw new FormatException("A frame is too large");
            if (_end == _bytes.Length) Array.Resize(ref _bytes, 2 * _end);
            var count = connection.Receive(_bytes, _end, _bytes.Length - _end);
            _end += count;
            more = _end == _bytes.Length;
            return count;
        }

        /// <summary>The next whole frame's body, valid until the next call, or null.</summary>
        public ByteReader Next(out FrameType type)
        {
            type = FrameType.Text;
            if (!_hasReadLine) return NextLine();
            if (_end - _start < Frames.LengthBytes) return null;
            long length = 0;
            for (var i = 0; i < Frames.LengthBytes; i++) length |= (long)_bytes[_start + i] << (8 * i);
            if (length > MaxFrameBytes) throw new FormatException("A frame is too large");
            var first = _start + Frames.LengthBytes;
            if (_end - first < length) return null;
            _start = first + (int)length;
            type = (FrameType)_body.Reset(_bytes, first, (int)length).Byte();
            return _body;
        }

        private ByteReader NextLine()
        {
            var lineFeed = Array.IndexOf(_bytes, (byte)'\n', 0, _end);
            if (lineFeed < 0) return null;
            _hasReadLine = true;
            _start = lineFeed + 1;
            return _body.Reset(_bytes, 0, lineFeed);
        }
    }
}
