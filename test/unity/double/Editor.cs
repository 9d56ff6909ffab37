using System;
using System.IO;
using UnityEngine;

namespace UnityEditor
{
    public static class AssetDatabase
    {
        public static T LoadAssetAtPath<T>(string assetPath) where T : UnityEngine.Object =>
            new TextAsset { text = File.ReadAllText(assetPath) } as T;
    }

    public static class FileUtil
    {
        public static string GetUniqueTempPathInProject() => "Temp/UnityTempFile-" + Guid.NewGuid();
    }
}

namespace UnityEditor.Build
{
    public interface IUnityLinkerProcessor
    {
        int callbackOrder { get; }

        string GenerateAdditionalLinkXmlFile(
            Reporting.BuildReport report, UnityLinker.UnityLinkerBuildPipelineData data);
    }
}

namespace UnityEditor.Build.Reporting
{
    public sealed class BuildReport { }
}

namespace UnityEditor.UnityLinker
{
    public sealed class UnityLinkerBuildPipelineData { }
}
