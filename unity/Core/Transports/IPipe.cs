#if !UNITY_WEBGL || UNITY_EDITOR
using System;

namespace Tickwarden
{
    /// <summary>A blocking stream. Dispose, from any thread, interrupts the other calls.</summary>
    internal interface IPipe : IDisposable
    {
        void Open();

        /// <summary>Returns 0 at the end.</summary>
        int Read(byte[] buffer);

        void Write(byte[] bytes, int count);
    }
}
#endif
