using System;
using UnityEngine;

namespace Tickwarden
{
    /// <summary>Sends a client's log to Unity's console.</summary>
    internal sealed class UnityLog : ILog
    {
        public void Info(string message) => Debug.Log("Tickwarden: " + message);

        public void Warning(string message) => Debug.LogWarning("Tickwarden: " + message);

        public void Error(Exception error) => Debug.LogException(error);
    }
}
