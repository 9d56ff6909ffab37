using System;
using System.Diagnostics;
using System.Threading;

namespace Tickwarden.Tests
{
    /// <summary>Runs frames until something has happened.</summary>
    internal abstract class Loop
    {
        public const string Password = "correct horse";

        public abstract TickwardenClient Client { get; }

        public void Until(Func<bool> done)
        {
            for (var clock = Stopwatch.StartNew(); !done(); Step())
            {
                if (clock.Elapsed.TotalSeconds > 20) throw new TimeoutException();
            }
        }

        public void Step()
        {
            Thread.Sleep(2);
            Frame();
        }

        public void Ticks(int count)
        {
            var target = Client.ServerTick + count;
            Until(() => Client.ServerTick >= target);
        }

        public T Wait<T>(Pending<T> pending)
        {
            pending.Then(_ => { }, _ => { });
            Until(() => pending.IsCompleted);
            return pending.GetResult();
        }

        public string CodeOf<T>(Pending<T> pending) => Check.Throws<TickwardenException>(() => Wait(pending)).Code;

        public void Join(TickwardenClient client, string url, string name)
        {
            Wait(client.Connect(url));
            Wait(client.SignUp(name, Password));
            Wait(client.LogIn(name, Password));
            Until(() => client.ServerTick > 0);
        }

        protected abstract void Frame();
    }
}
