// The few parts of Unity that Ethogram.cs and Yard.cs use, so that both compile as they would there and run here.

using System;
using System.Reflection;

namespace AOT
{
    public class MonoPInvokeCallbackAttribute : Attribute { public MonoPInvokeCallbackAttribute(Type type) { } }
}

namespace UnityEngine
{
    public struct Vector2 { public float x, y; public Vector2(float x, float y) { this.x = x; this.y = y; } }
    public struct Vector3 { public float x, y, z; public Vector3(float x, float y, float z) { this.x = x; this.y = y; this.z = z; } }
    public struct Color { public float a; }
    public struct Color32
    {
        public byte a;
        public Color32(byte r, byte g, byte b, byte a) { this.a = a; }
        public static implicit operator Color(Color32 colour) => new Color { a = colour.a / 255f };
    }
    // These share their names with things in Ethogram.cs.
    public struct Pose { }
    public class Time { public static float deltaTime = 0.01f; }

    public class Transform { public Vector3 position, forward; public object gameObject; }
    public static class Application { public static string streamingAssetsPath = ".", persistentDataPath = "."; }
    public static class Input { public static float Right; public static float GetAxis(string axis) => axis == "Horizontal" ? Right : 0; }

    public static class Debug
    {
        public static string Last;
        public static Action<Vector3, Vector3> Drawn;
        public static void DrawLine(Vector3 start, Vector3 end, Color color, float duration, bool depthTest) => Drawn(start, end);
        public static void Log(string text) { Last = text; }
        public static void LogWarning(string text) { throw new Exception(text); }
        public static void LogError(string text) { throw new Exception(text); }
    }

    public class CharacterController
    {
        public Transform transform = new Transform { position = new Vector3(2, 0, -5) };
        public Vector3 velocity;
        public void SimpleMove(Vector3 speed) { velocity = speed; transform.position.x += speed.x * Time.deltaTime; }
    }

    public class MonoBehaviour
    {
        public static int Living;
        public static Transform Instantiate(Transform prefab) { Living++; return new Transform(); }
        public static void Destroy(object thing) { Living--; }
        public void Call(string name) => GetType().GetMethod(name, BindingFlags.Instance | BindingFlags.NonPublic).Invoke(this, null);
    }
}
