using System;
using System.Collections.Generic;
using System.Text;

namespace Tickwarden.Tests
{
    /// <summary>A transport and a clock under a test's control, for what must be exact.</summary>
    internal sealed class ScriptedServer : ITransport, IConnection
    {
        public readonly Player Player;
        public double Now;
        public int Updates;
        private readonly Queue<byte> _unread = new Queue<byte>();

        public ScriptedServer()
        {
            Player = new Player(new ClientOptions { Clock = () => Now });
            Player.Wait(Player.Client.Connect(this));
            Player.States.Clear();
        }

        public Disconnection Ending => null;

        public double SilentFor => 0;

        public void Push(byte[] bytes)
        {
            foreach (var next in bytes) _unread.Enqueue(next);
        }

        public void Push(object envelope) => Push(Frames.Text(Json.Write(envelope)));

        /// <summary>A snapshot with one entity in it.</summary>
        public void Snapshot(int tick, double x, string teleport = "")
        {
            var entity = new EntityState(Guid.Empty) { Position = new Vec3(x, 0, 0) };
            entity.Components.Set("NetworkTransform", "Teleport", teleport);
            var frame = new ByteWriter();
            frame.BeginFrame(FrameType.Full);
            frame.Varint(tick);
            frame.Raw(new byte[] { 0, 128 });
            frame.Raw(EntityCodec.BytesOf(entity.Id));
            EntityCodec.Write(frame, entity);
            frame.EndFrame();
            Push(frame.ToArray());
        }

        public IConnection Connect(int maxUnreadBytes)
        {
            var terms = "{\"time_step\":100,\"resume_grace\":30000}";
            Push(Encoding.UTF8.GetBytes(Json.Write(new { Request = "hello", Result = "ok", Args = terms }) + "\n"));
            return this;
        }

        public void Send(byte[] bytes, int count)
        {
            if (bytes[Frames.LengthBytes] == (byte)FrameType.Update) Updates++;
        }

        public int Receive(byte[] buffer, int offset, int count)
        {
            count = Math.Min(count, _unread.Count);
            for (var i = 0; i < count; i++) buffer[offset + i] = _unread.Dequeue();
            return count;
        }

        public void KeepAlive(byte[] frame, int interval)
        {
        }

        public void Dispose() => _unread.Clear();
    }
}
