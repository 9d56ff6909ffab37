using System;

namespace UnityEngine
{
    public enum PrimitiveType { Capsule }

    public enum RuntimePlatform { LinuxPlayer, WebGLPlayer }

    public static class Application
    {
        public static RuntimePlatform platform => RuntimePlatform.LinuxPlayer;
        public static bool isPlaying { get; set; } = true;
        public static bool runInBackground { get; set; }
    }

    public static class Time
    {
        public static float deltaTime { get; internal set; }
        public static double unscaledTimeAsDouble { get; internal set; }
    }

    public static class Debug
    {
        public static void Log(object message) => Console.Error.WriteLine(message);
        public static void LogWarning(object message) => Engine.Problems.Add(message.ToString());
        public static void LogError(object message) => Engine.Problems.Add(message.ToString());
        public static void LogException(Exception exception) => Engine.Problems.Add(exception.ToString());
    }

    public static class Input
    {
        public static float GetAxis(string axisName) => Engine.Axes.TryGetValue(axisName, out var value) ? value : 0;
    }

    public static class GUILayout
    {
        public static void Label(string text) => Engine.Labels.Add(text);
        public static bool Button(string text) => Engine.Clicked == text;
        public static string PasswordField(string password, char maskChar) => TextField(password);

        public static string TextField(string text) =>
            Engine.Typed.TryGetValue(Engine.Labels[Engine.Labels.Count - 1], out var typed) ? typed : text;
    }
}
