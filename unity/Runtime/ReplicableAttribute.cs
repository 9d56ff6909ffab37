using System;
using UnityEngine.Scripting;

namespace Tickwarden
{
    /// <summary>
    /// Marks a property of a <see cref="NetworkComponent"/> that other clients get, as JSON. It needs
    /// a getter and a setter, which may be private.
    /// </summary>
    [AttributeUsage(AttributeTargets.Property)]
    public sealed class ReplicableAttribute : PreserveAttribute
    {
    }
}
