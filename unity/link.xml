<!-- Unity reads no link.xml inside a package by itself. Editor/LinkerStep.cs hands this one over. -->
<linker>
  <assembly fullname="Tickwarden.Core" preserve="all" />
  <assembly fullname="Tickwarden.Unity" preserve="all" />
  <assembly fullname="UnityEngine.CoreModule">
    <type fullname="UnityEngine.Color" preserve="all" />
    <type fullname="UnityEngine.Quaternion" preserve="all" />
    <type fullname="UnityEngine.Vector2" preserve="all" />
    <type fullname="UnityEngine.Vector2Int" preserve="all" />
    <type fullname="UnityEngine.Vector3" preserve="all" />
    <type fullname="UnityEngine.Vector3Int" preserve="all" />
    <type fullname="UnityEngine.Vector4" preserve="all" />
  </assembly>
</linker>
