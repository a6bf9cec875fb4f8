using System.Reflection;
using System.Xml.Linq;
using TorchSharp.Modules;
using TorchSharp.Utils;
using static TorchSharp.torch;

namespace Reenact.EndToEnd.Tests;

public class ArchitectureTests
{
    private static readonly string[] ServiceNames =
        ["Deformation", "Encoding", "Gateway", "Motion", "Reconstruction", "Rendering"];

    public static TheoryData<string> Services => [.. ServiceNames];

    [Fact]
    public void Only_the_command_line_references_a_service()
    {
        var referrers = Projects("shared").Concat(Projects("services"))
            .Where(project => Reach(project).Any(reached => reached.StartsWith(Folder("services"), StringComparison.Ordinal)));

        Assert.Equal(["Cli"], referrers.Select(Path.GetFileNameWithoutExtension));
    }

    [Fact]
    public void Only_the_command_line_references_the_lab()
    {
        var referrers = Projects("shared").Concat(Projects("services")).Concat(Projects("client"))
            .Where(project => Reach(project).Any(reached => reached.StartsWith(Folder("lab"), StringComparison.Ordinal)));

        Assert.Equal(["Cli"], referrers.Select(Path.GetFileNameWithoutExtension));
        Assert.All(
            SourcesWith("Reenact.Lab", "services").Concat(SourcesWith("Reenact.SyntheticHumans", "services")),
            file => Assert.StartsWith("services/Cli/Commands/Lab/", file));
    }

    [Theory]
    [InlineData("optim.")]
    [InlineData(".backward()")]
    public void Only_the_lab_trains(string sign)
    {
        Assert.NotEmpty(SourcesWith(sign, "lab"));
        Assert.Empty(SourcesWith(sign, "services", "shared"));
    }

    [Theory]
    [InlineData("Process.Start(", "shared/Media/FFmpeg/FFmpegProcess.cs", "services", "shared")]
    [InlineData("new CsvParser(", "shared/Tables/CsvRecord.cs", "services", "shared", "lab")]
    public void There_is_one_FFmpeg_runner_and_one_CSV_parser(string sign, string file, params string[] folders) =>
        Assert.Equal([file], SourcesWith(sign, folders));

    [Fact]
    public void Graphics_knows_nothing_of_video()
    {
        Assert.DoesNotContain("Media", Reach(Projects("shared/Graphics")[0]).Select(Path.GetFileNameWithoutExtension));
        Assert.Empty(SourcesWith("Yuv", "shared/Graphics"));
    }

    [Fact]
    public void Every_part_of_a_network_states_the_name_that_its_weights_are_stored_under()
    {
        static bool IsStored(Type type) => type.IsAssignableTo(typeof(nn.Module)) || type.IsAssignableTo(typeof(Parameter));
        var parts = ((string[])["Learning", "Motion", "Reconstruction", "Rendering", "Lab"])
            .SelectMany(name => Assembly.Load($"Reenact.{name}").GetTypes()).Where(IsStored)
            .SelectMany(type => type.GetFields(BindingFlags.Instance | BindingFlags.NonPublic | BindingFlags.DeclaredOnly))
            .Where(field => IsStored(field.FieldType) && field.Name.StartsWith('_')).ToArray();

        Assert.NotEmpty(parts);
        Assert.All(
            parts, field => Assert.True(field.IsDefined(typeof(ComponentNameAttribute)), $"{field.DeclaringType}: {field}"));
    }

    [Theory]
    [InlineData("Gateway", false)]
    [InlineData("Deformation", false)]
    [InlineData("Encoding", false)]
    [InlineData("Motion", true)]
    public void Only_services_with_a_network_can_load_libtorch(string service, bool canLoadIt)
    {
        var project = Path.Combine(Folder("services"), service, $"{service}.csproj");

        Assert.Equal(canLoadIt,
            Reach(project).Append(project).SelectMany(path => Includes(path, "PackageReference")).Contains("TorchSharp"));
    }

    [Theory]
    [MemberData(nameof(Services))]
    public void A_service_is_an_executable_with_one_stage_and_leaves_the_bus_to_Hosting(string service)
    {
        var assembly = Assembly.Load($"Reenact.{service}");

        Assert.NotNull(assembly.EntryPoint);
        Assert.Equal($"{service}Stage", Assert.Single(assembly.GetTypes(), typeof(Hosting.IStage).IsAssignableFrom).Name);
        Assert.DoesNotContain(
            assembly.GetReferencedAssemblies(), name => name.Name!.StartsWith("MassTransit", StringComparison.Ordinal));
    }

    [Fact]
    public void The_queues_that_every_process_declares_take_just_what_the_stages_do()
    {
        var stages = Cli.EmbeddedPipeline.Stages(new Hosting.FolderStore("unused"));

        Assert.Equal(Hosting.Queues.MessagesByStage.Keys.Order(), stages.Select(stage => stage.Name).Order());
        Assert.All(stages, stage => Assert.Equivalent(
            Hosting.Queues.MessagesByStage[stage.Name].Select(type => type.Name),
            Hosting.Queues.TakenBy(stage).Select(type => type.Name), strict: true));
    }

    [Fact]
    public void Algorithms_know_nothing_of_the_store()
    {
        // The Gateway has no algorithms: jobs in the store are its subject.
        var users = ServiceNames.Except(["Gateway"]).SelectMany(
            service => Directory.GetFiles(Path.Combine(Folder("services"), service), "*.cs", SearchOption.AllDirectories))
            .Where(file => File.ReadAllText(file).Contains("Reenact.Hosting", StringComparison.Ordinal))
            .Select(Path.GetFileNameWithoutExtension);

        Assert.Equal(
            ["AvatarCache", "PhotoCheck", "Program"],
            users.Except(ServiceNames.Select(service => $"{service}Stage")).Order());
    }

    [Fact]
    public void Every_project_is_in_the_solution_so_that_it_is_built_and_its_tests_are_run()
    {
        var solution = File.ReadAllText(Path.Combine(Checkout.Root, "Pipeline.sln"));

        Assert.All(((string[])["shared", "services", "lab", "tests"]).SelectMany(Projects),
            project => Assert.Contains($"\\{Path.GetFileName(project)}", solution));
    }

    private static string Folder(string name) => Path.Combine(Checkout.Root, name);

    private static IEnumerable<string> SourcesWith(string text, params string[] folders) => folders
        .SelectMany(folder => Directory.GetFiles(Folder(folder), "*.cs", SearchOption.AllDirectories))
        .Where(file => File.ReadAllText(file).Contains(text, StringComparison.Ordinal))
        .Select(file => Path.GetRelativePath(Checkout.Root, file));

    private static string[] Projects(string folder) =>
        Directory.GetFiles(Folder(folder), "*.csproj", SearchOption.AllDirectories);

    private static IEnumerable<string> Includes(string project, string item) =>
        XDocument.Load(project).Descendants(item).Select(element => element.Attribute("Include")!.Value);

    /// <summary>Every project that this one references, directly or not.</summary>
    private static IEnumerable<string> Reach(string project) => Includes(project, "ProjectReference")
        .Select(path => Path.GetFullPath(path.Replace('\\', '/'), Path.GetDirectoryName(project)!))
        .SelectMany(referenced => Reach(referenced).Append(referenced));
}
