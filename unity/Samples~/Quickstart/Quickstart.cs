using UnityEngine;

namespace Tickwarden.Samples
{
    /// <summary>Add this to an empty object in a new scene, start a server, and press Play.</summary>
    [RequireComponent(typeof(NetworkManager))]
    public sealed class Quickstart : MonoBehaviour
    {
        private NetworkManager _manager;
        private NetworkEntity _avatar;
        private string _userName = "";
        private string _password = "";
        private string _status = "A new password needs 8 characters.";
        private bool _isBusy;

        private void Start()
        {
            Application.runInBackground = true;
            _avatar = BuildAvatar();
            _manager = GetComponent<NetworkManager>();
            _manager.DefaultPrefab = _avatar;
            _manager.Client.Disconnected += why => _status = $"Disconnected: {why}";
        }

        private void OnGUI()
        {
            var client = _manager.Client;
            if (client.User != null)
            {
                GUILayout.Label($"{client.User.Name} in channel {client.Channel.Id}: {client.State}");
                GUILayout.Label("Move with the arrow keys.");
                return;
            }
            GUILayout.Label("Name");
            _userName = GUILayout.TextField(_userName);
            GUILayout.Label("Password");
            _password = GUILayout.PasswordField(_password, '*');
            if (GUILayout.Button("Log in") && !_isBusy) Play(signUp: false);
            if (GUILayout.Button("Sign up") && !_isBusy) Play(signUp: true);
            GUILayout.Label(_status);
        }

        private async void Play(bool signUp)
        {
            var client = _manager.Client;
            _isBusy = true;
            try
            {
                if (client.State == ConnectionState.Disconnected) await _manager.Connect();
                if (signUp) await client.SignUp(_userName, _password);
                await client.LogIn(_userName, _password);
                _manager.SpawnLocalEntity(_avatar);
            }
            catch (TickwardenException error)
            {
                _status = error.Message;
            }
            finally
            {
                _isBusy = false;
            }
        }

        /// <summary>A game would use a prefab. This inactive object stands in for one.</summary>
        private NetworkEntity BuildAvatar()
        {
            var avatar = GameObject.CreatePrimitive(PrimitiveType.Capsule);
            avatar.SetActive(false);
            avatar.transform.SetParent(transform);
            var entity = avatar.AddComponent<NetworkEntity>();
            avatar.AddComponent<NetworkTransform>();
            avatar.AddComponent<Walker>();
            return entity;
        }
    }
}
