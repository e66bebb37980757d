; The Windows installer, for Inno Setup 6.3 or newer. It has never been compiled or run.
; After `python -m installer.build`:  iscc /DVersion=VERSION installer\windows\pzu.iss

#ifndef Version
  #error Give /DVersion= what `pzu --version` prints
#endif

[Setup]
AppId=pzu-terminal
AppName=PZU Terminal
AppVersion={#Version}
AppPublisher=The PZU Terminal contributors
SourceDir=..\..
OutputDir=dist
OutputBaseFilename=pzu-terminal-{#Version}-setup
DefaultDirName={autopf}\PZU Terminal
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
LicenseFile=LICENSE
InfoBeforeFile=NOTICE
SetupIconFile=build\pzu\pzu.ico
UninstallDisplayIcon={app}\pzu-window.exe
SolidCompression=yes
WizardStyle=modern

[Tasks]
Name: desktopicon; Description: "{cm:CreateDesktopIcon}"; Flags: unchecked

[InstallDelete]
; An older release's libraries must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "dist\pzu-terminal\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\PZU Terminal"; Filename: "{app}\pzu-window.exe"
Name: "{autodesktop}\PZU Terminal"; Filename: "{app}\pzu-window.exe"; Tasks: desktopicon

[Run]
Filename: "{app}\pzu-window.exe"; Description: "{cm:LaunchProgram,PZU Terminal}"; Flags: nowait postinstall skipifsilent
