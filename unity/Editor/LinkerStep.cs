using System;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Xml;
using UnityEditor;
using UnityEditor.Build;
using UnityEditor.Build.Reporting;
using UnityEditor.UnityLinker;
using UnityEngine;

namespace Tickwarden
{
    /// <summary>
    /// Keeps code stripping away from all that is read by reflection. Any type may be a message, a
    /// result or an event, anonymous ones too, so each assembly that uses Tickwarden is kept whole.
    /// </summary>
    internal sealed class LinkerStep : IUnityLinkerProcessor
    {
        private const string PackageList = "Packages/com.tickwarden.client/link.xml";

        public int callbackOrder => 0;

        public string GenerateAdditionalLinkXmlFile(BuildReport report, UnityLinkerBuildPipelineData data)
        {
            var list = new XmlDocument();
            list.LoadXml(AssetDatabase.LoadAssetAtPath<TextAsset>(PackageList).text);
            foreach (var assembly in AppDomain.CurrentDomain.GetAssemblies().Where(UsesTickwarden))
            {
                var entry = list.CreateElement("assembly");
                entry.SetAttribute("fullname", assembly.GetName().Name);
                entry.SetAttribute("preserve", "all");
                // The editor has loaded assemblies that no build holds.
                entry.SetAttribute("ignoreIfMissing", "1");
                list.DocumentElement.AppendChild(entry);
            }
            var path = Path.GetFullPath(FileUtil.GetUniqueTempPathInProject() + ".xml");
            list.Save(path);
            return path;
        }

        // Older versions of the interface ask for these two.
        public void OnBeforeRun(BuildReport report, UnityLinkerBuildPipelineData data)
        {
        }

        public void OnAfterRun(BuildReport report, UnityLinkerBuildPipelineData data)
        {
        }

        private static bool UsesTickwarden(Assembly assembly) =>
            !assembly.IsDynamic
            && assembly.GetName().Name != "Tickwarden.Unity"
            && assembly.GetReferencedAssemblies()
                .Any(used => used.Name == "Tickwarden.Core" || used.Name == "Tickwarden.Unity");
    }
}
